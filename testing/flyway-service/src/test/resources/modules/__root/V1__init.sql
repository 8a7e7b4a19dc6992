CREATE TABLE steps (id INT, what VARCHAR(9));
