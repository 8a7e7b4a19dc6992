-- PILGRIM::UP batch:visit background
UPDATE visit SET member_key = LOWER(member) WHERE ${batch};
-- PILGRIM::DOWN
