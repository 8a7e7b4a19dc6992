-- PILGRIM::UP transaction:false
INSERT INTO trail (id) VALUES (4);
INSERT INTO later (id) VALUES (5);
-- PILGRIM::DOWN
