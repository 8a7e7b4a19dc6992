INSERT INTO steps SELECT COUNT(*), 'orders' FROM steps;
