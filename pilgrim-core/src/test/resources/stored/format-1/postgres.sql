CREATE TABLE "pilgrim_migrations" (
  applied_order bigint NOT NULL PRIMARY KEY,
  script varchar(512) COLLATE "C" NOT NULL UNIQUE,
  checksum varchar(64) NOT NULL,
  state varchar(16) NOT NULL,
  applied_by varchar(256) NOT NULL,
  applied_at timestamp(3) NOT NULL,
  duration_ms bigint NOT NULL,
  run_id varchar(32) NOT NULL,
  active_run varchar(32) NULL,
  statements_done bigint NULL,
  done_checksum varchar(64) NULL,
  stop_checksum varchar(64) NULL,
  resume_mode varchar(16) NULL,
  problem varchar(2000) NULL,
  kind varchar(16) NOT NULL,
  origin varchar(600) NULL,
  format_version bigint NOT NULL,
  script_text text NULL
);

INSERT INTO "pilgrim_migrations" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (1, '2024-01-09/1_Squash.sql', '4e34868ca3b6f9044c9542ac7e8593a3810fd045049ec4d376feac56a401e71c', 'applied', 'postgres', '2026-12-23 02:06:15.739', 2, '3f3d958ca087410934fc2bc0b04e6ad5', 'squash', 1, '-- Replaced: 2024-01-01/1_Old.sql
-- Replaced: 2024-01-01/2_Older%20still.sql
-- PILGRIM::UP replaces:2024-01-01/1_Old.sql..2024-01-01/2_Older%20still.sql
INSERT INTO trail (id) VALUES (1);
-- PILGRIM::DOWN irreversible');

INSERT INTO "pilgrim_migrations" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, origin, format_version, script_text)
VALUES (2, '2024-01-02/1_Baselined.sql', '079437d218ba5bc02f36289591c980bf68244519227de78c8d46c1e69459fb27', 'applied', 'postgres', '2026-12-23 02:06:15.757', 0, '700d8de9d18f84cab226fc047a7e82c8', 'sql', 'baseline', 1, '-- PILGRIM::UP
INSERT INTO trail (id) VALUES (2);
-- PILGRIM::DOWN');

INSERT INTO "pilgrim_migrations" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version)
VALUES (3, '2024-01-03/1_Code', 'c161f1db8c4c93daf40ee0b2930674bc63fafdcdd65b8cf8172bc98764dbafd3', 'applied', 'postgres', '2026-12-23 02:06:15.78', 4, '1fdb39b1bd15713d34f45810b74d3de4', 'java', 1);

INSERT INTO "pilgrim_migrations" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (4, '2024-01-03/2_Built', 'f06cb228f58e65a2af27c8e84e1112f31015306aa94ce47dbbbe23d9c11ccb6e', 'applied', 'postgres', '2026-12-23 02:06:15.785', 3, '1fdb39b1bd15713d34f45810b74d3de4', 'java', 1, '-- PILGRIM::UP placeholders:false
CREATE TABLE "built" (
    "code" VARCHAR(20) NOT NULL,
    "price" DECIMAL(10, 2) DEFAULT 1,
    "created_at" TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL,
    "updated_at" TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL,
    CONSTRAINT "built_key" PRIMARY KEY ("code")
);
CREATE INDEX "built_price" ON "built" ("price");
UPDATE "built" SET "price" = 2 WHERE "code" = ''a'';
INSERT INTO "built" ("code", "price") SELECT ''a'', 2 WHERE NOT EXISTS (SELECT 1 FROM "built" WHERE "code" = ''a'');
-- PILGRIM::DOWN placeholders:false
DROP TABLE "built";');

INSERT INTO "pilgrim_migrations" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (5, '2024-01-04/1_Row.sql', 'b1f681ac94598a5716e8b83263e0bbe76ea16b46473f71c2f2a02fd0aa3daa47', 'applied', 'postgres', '2026-12-23 02:06:15.786', 0, '1fdb39b1bd15713d34f45810b74d3de4', 'sql', 1, '-- PILGRIM::UP
-- Crème brûlée.
INSERT INTO trail (id) VALUES (${number});
-- PILGRIM::DOWN
DELETE FROM trail WHERE id = ${number};');

INSERT INTO "pilgrim_migrations" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (6, 'repeatable/Again.sql', '5a5ac5a79360de28d3645a287857e4028a31b6a272e2e84fcd8bf40271794b6f', 'applied', 'postgres', '2026-12-23 02:06:15.787', 0, '1fdb39b1bd15713d34f45810b74d3de4', 'repeatable', 1, '-- PILGRIM::UP
INSERT INTO trail (id) VALUES (6);');

INSERT INTO "pilgrim_migrations" (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, statements_done, done_checksum, stop_checksum, resume_mode, problem, kind, format_version)
VALUES (7, '2024-01-05/1_Stopped.sql', '72d4336145867f182cb545fdc33848e92ba0541c15e5399d20615bbbe424329a', 'apply_failed', 'postgres', '2026-12-23 02:06:15.803', 0, 'cf7328054ef77fe9902f079dd7c0df5c', 1, '646b6239eba7ebff098666ea2346707cb957c7a88a391d8d04b31e4d5276f970', '6e37000a29c0c2c43d30d29f90b13076326e472a1b60e7cbfe40dc52c0aad08a', 'auto', 'it stopped at statement 2 (line 3): INSERT INTO later (id) VALUES (5) [The database says: ERROR: relation "later" does not exist Position: 13 (SQLSTATE 42P01)]', 'sql', 1);

