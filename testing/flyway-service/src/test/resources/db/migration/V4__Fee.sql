UPDATE acct SET cents = cents - 1;
