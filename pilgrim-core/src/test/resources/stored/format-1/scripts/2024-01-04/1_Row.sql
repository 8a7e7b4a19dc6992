-- PILGRIM::UP
-- Crème brûlée.
INSERT INTO trail (id) VALUES (${number});
-- PILGRIM::DOWN
DELETE FROM trail WHERE id = ${number};
