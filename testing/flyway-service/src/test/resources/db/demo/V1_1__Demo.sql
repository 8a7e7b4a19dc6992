INSERT INTO log VALUES ('demo');
