-- Replaced: 2024-01-01/1_Old.sql
-- Replaced: 2024-01-01/2_Older%20still.sql
-- PILGRIM::UP replaces:2024-01-01/1_Old.sql..2024-01-01/2_Older%20still.sql
INSERT INTO trail (id) VALUES (1);
-- PILGRIM::DOWN irreversible
