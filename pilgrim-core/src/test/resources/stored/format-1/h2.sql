CREATE TABLE "PILGRIM_MIGRATIONS" (
  applied_order BIGINT NOT NULL PRIMARY KEY,
  script VARCHAR(512) NOT NULL UNIQUE,
  checksum VARCHAR(64) NOT NULL,
  state VARCHAR(16) NOT NULL,
  applied_by VARCHAR(256) NOT NULL,
  applied_at TIMESTAMP(3) WITH TIME ZONE NOT NULL,
  duration_ms BIGINT NOT NULL,
  run_id VARCHAR(32) NOT NULL,
  active_run VARCHAR(32) NULL,
  statements_done BIGINT NULL,
  done_checksum VARCHAR(64) NULL,
  stop_checksum VARCHAR(64) NULL,
  resume_mode VARCHAR(16) NULL,
  problem VARCHAR(2000) NULL,
  kind VARCHAR(16) NOT NULL,
  origin VARCHAR(600) NULL,
  format_version BIGINT NOT NULL,
  script_text CLOB NULL
);

INSERT INTO "PILGRIM_MIGRATIONS" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (1, '2024-01-09/1_Squash.sql', '4e34868ca3b6f9044c9542ac7e8593a3810fd045049ec4d376feac56a401e71c', 'applied', '(no name)', '2026-12-23 02:06:33.681+00', 0, '7613854cf31dd7a797350e931780a77e', 'squash', 1, '-- Replaced: 2024-01-01/1_Old.sql
-- Replaced: 2024-01-01/2_Older%20still.sql
-- PILGRIM::UP replaces:2024-01-01/1_Old.sql..2024-01-01/2_Older%20still.sql
INSERT INTO trail (id) VALUES (1);
-- PILGRIM::DOWN irreversible');

INSERT INTO "PILGRIM_MIGRATIONS" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, origin, format_version, script_text)
VALUES (2, '2024-01-02/1_Baselined.sql', '079437d218ba5bc02f36289591c980bf68244519227de78c8d46c1e69459fb27', 'applied', '(no name)', '2026-12-23 02:06:33.706+00', 0, '65712d63d98f8d31fafcec95e5a74295', 'sql', 'baseline', 1, '-- PILGRIM::UP
INSERT INTO trail (id) VALUES (2);
-- PILGRIM::DOWN');

INSERT INTO "PILGRIM_MIGRATIONS" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version)
VALUES (3, '2024-01-03/1_Code', 'c161f1db8c4c93daf40ee0b2930674bc63fafdcdd65b8cf8172bc98764dbafd3', 'applied', '(no name)', '2026-12-23 02:06:33.727+00', 3, '6f0e85ac437c71f6db1779851d08c4d6', 'java', 1);

INSERT INTO "PILGRIM_MIGRATIONS" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (4, '2024-01-03/2_Built', 'f06cb228f58e65a2af27c8e84e1112f31015306aa94ce47dbbbe23d9c11ccb6e', 'applied', '(no name)', '2026-12-23 02:06:33.735+00', 6, '6f0e85ac437c71f6db1779851d08c4d6', 'java', 1, '-- PILGRIM::UP placeholders:false
CREATE TABLE "BUILT" (
    "CODE" VARCHAR(20) NOT NULL,
    "PRICE" DECIMAL(10, 2) DEFAULT 1,
    "CREATED_AT" TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL,
    "UPDATED_AT" TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL,
    CONSTRAINT "BUILT_KEY" PRIMARY KEY ("CODE")
);
CREATE INDEX "BUILT_PRICE" ON "BUILT" ("PRICE");
UPDATE "BUILT" SET "PRICE" = 2 WHERE "CODE" = ''a'';
INSERT INTO "BUILT" ("CODE", "PRICE") SELECT ''a'', 2 WHERE NOT EXISTS (SELECT 1 FROM "BUILT" WHERE "CODE" = ''a'');
-- PILGRIM::DOWN placeholders:false
DROP TABLE "BUILT";');

INSERT INTO "PILGRIM_MIGRATIONS" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (5, '2024-01-04/1_Row.sql', 'b1f681ac94598a5716e8b83263e0bbe76ea16b46473f71c2f2a02fd0aa3daa47', 'applied', '(no name)', '2026-12-23 02:06:33.74+00', 0, '6f0e85ac437c71f6db1779851d08c4d6', 'sql', 1, '-- PILGRIM::UP
-- Crème brûlée.
INSERT INTO trail (id) VALUES (${number});
-- PILGRIM::DOWN
DELETE FROM trail WHERE id = ${number};');

INSERT INTO "PILGRIM_MIGRATIONS" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (6, 'repeatable/Again.sql', '5a5ac5a79360de28d3645a287857e4028a31b6a272e2e84fcd8bf40271794b6f', 'applied', '(no name)', '2026-12-23 02:06:33.741+00', 0, '6f0e85ac437c71f6db1779851d08c4d6', 'repeatable', 1, '-- PILGRIM::UP
INSERT INTO trail (id) VALUES (6);');

INSERT INTO "PILGRIM_MIGRATIONS" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, statements_done, done_checksum, stop_checksum, resume_mode, problem, kind, format_version)
VALUES (7, '2024-01-05/1_Stopped.sql', '72d4336145867f182cb545fdc33848e92ba0541c15e5399d20615bbbe424329a', 'apply_failed', '(no name)', '2026-12-23 02:06:33.773+00', 0, 'bb00f7aaa82d20aef4384bc8da8a825b', 1, '646b6239eba7ebff098666ea2346707cb957c7a88a391d8d04b31e4d5276f970', '6e37000a29c0c2c43d30d29f90b13076326e472a1b60e7cbfe40dc52c0aad08a', 'auto', 'it stopped at statement 2 (line 3): INSERT INTO later (id) VALUES (5) [The database says: Table "LATER" not found; SQL statement: INSERT INTO later (id) VALUES (5) [42102-252] (SQLSTATE 42S02)]', 'sql', 1);

