-- PILGRIM::UP
CREATE TABLE visit (id BIGINT PRIMARY KEY, member VARCHAR(100) NOT NULL, member_key VARCHAR(100));
INSERT INTO visit (id, member) SELECT i, 'Member-' || MOD(i, 997) FROM generate_series(1, 100000) AS s(i);
-- PILGRIM::DOWN
DROP TABLE visit;
