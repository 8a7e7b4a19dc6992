INSERT INTO steps SELECT COUNT(*), 'catalog' FROM steps;
