INSERT INTO log VALUES ('applied');
