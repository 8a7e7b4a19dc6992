CREATE TABLE `pilgrim_migrations` (
  applied_order INT64 NOT NULL,
  script STRING(512) NOT NULL,
  checksum STRING(64) NOT NULL,
  state STRING(16) NOT NULL,
  applied_by STRING(256) NOT NULL,
  applied_at TIMESTAMP NOT NULL,
  duration_ms INT64 NOT NULL,
  run_id STRING(32) NOT NULL,
  active_run STRING(32),
  statements_done INT64,
  done_checksum STRING(64),
  stop_checksum STRING(64),
  resume_mode STRING(16),
  problem STRING(2000),
  kind STRING(16) NOT NULL,
  origin STRING(600),
  format_version INT64 NOT NULL,
  script_text STRING(MAX)
) PRIMARY KEY (script);

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (1, '2024-01-09/1_Squash.sql', '4e34868ca3b6f9044c9542ac7e8593a3810fd045049ec4d376feac56a401e71c', 'applied', 'root', '2026-12-23T02:06:13.483671000Z', 8, '29d7c2bb4890df1ff9cabc962c9fc9f4', 'squash', 1, '-- Replaced: 2024-01-01/1_Old.sql\n-- Replaced: 2024-01-01/2_Older%20still.sql\n-- PILGRIM::UP replaces:2024-01-01/1_Old.sql..2024-01-01/2_Older%20still.sql\nINSERT INTO trail (id) VALUES (1);\n-- PILGRIM::DOWN irreversible');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, origin, format_version, script_text)
VALUES (2, '2024-01-02/1_Baselined.sql', '079437d218ba5bc02f36289591c980bf68244519227de78c8d46c1e69459fb27', 'applied', 'root', '2026-12-23T02:06:13.608297000Z', 0, '4781aaf694a0bc896d6ae666155952a7', 'sql', 'baseline', 1, '-- PILGRIM::UP\nINSERT INTO trail (id) VALUES (2);\n-- PILGRIM::DOWN');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version)
VALUES (3, '2024-01-03/1_Code', 'c161f1db8c4c93daf40ee0b2930674bc63fafdcdd65b8cf8172bc98764dbafd3', 'applied', 'root', '2026-12-23T02:06:13.756862000Z', 17, 'a48d26ccc5186829f8570a6174f5b994', 'java', 1);

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (4, '2024-01-03/2_Built', 'f06cb228f58e65a2af27c8e84e1112f31015306aa94ce47dbbbe23d9c11ccb6e', 'applied', 'root', '2026-12-23T02:06:13.797332000Z', 31, 'a48d26ccc5186829f8570a6174f5b994', 'java', 1, '-- PILGRIM::UP placeholders:false\nCREATE TABLE `built` (\n    `code` STRING(20) NOT NULL,\n    `price` NUMERIC DEFAULT (1),\n    `created_at` TIMESTAMP NOT NULL DEFAULT (CURRENT_TIMESTAMP()),\n    `updated_at` TIMESTAMP NOT NULL DEFAULT (CURRENT_TIMESTAMP())\n) PRIMARY KEY (`code`);\nCREATE INDEX `built_price` ON `built` (`price`);\nUPDATE `built` SET `price` = 2 WHERE `code` = \'a\';\nINSERT INTO `built` (`code`, `price`) SELECT \'a\', 2 FROM UNNEST([1]) WHERE NOT EXISTS (SELECT 1 FROM `built` WHERE `code` = \'a\');\n-- PILGRIM::DOWN placeholders:false\nDROP INDEX `built_price`;\nDROP TABLE `built`;');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (5, '2024-01-04/1_Row.sql', 'b1f681ac94598a5716e8b83263e0bbe76ea16b46473f71c2f2a02fd0aa3daa47', 'applied', 'root', '2026-12-23T02:06:13.807397000Z', 3, 'a48d26ccc5186829f8570a6174f5b994', 'sql', 1, '-- PILGRIM::UP\n-- Crème brûlée.\nINSERT INTO trail (id) VALUES (${number});\n-- PILGRIM::DOWN\nDELETE FROM trail WHERE id = ${number};');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (6, 'repeatable/Again.sql', '5a5ac5a79360de28d3645a287857e4028a31b6a272e2e84fcd8bf40271794b6f', 'applied', 'root', '2026-12-23T02:06:13.817351000Z', 2, 'a48d26ccc5186829f8570a6174f5b994', 'repeatable', 1, '-- PILGRIM::UP\nINSERT INTO trail (id) VALUES (6);');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, statements_done, done_checksum, stop_checksum, resume_mode, problem, kind, format_version)
VALUES (7, '2024-01-05/1_Stopped.sql', '72d4336145867f182cb545fdc33848e92ba0541c15e5399d20615bbbe424329a', 'apply_failed', 'root', '2026-12-23T02:06:13.938220000Z', 0, '6a16a4abe12360617d761d2201db0d81', 1, '646b6239eba7ebff098666ea2346707cb957c7a88a391d8d04b31e4d5276f970', '6e37000a29c0c2c43d30d29f90b13076326e472a1b60e7cbfe40dc52c0aad08a', 'auto', 'it stopped at statement 2 (line 3): INSERT INTO later (id) VALUES (5) [The database says: INVALID_ARGUMENT: io.grpc.StatusRuntimeException: INVALID_ARGUMENT: Table not found: later [at 1:13] INSERT INTO later (id) VALUES (5) ^]', 'sql', 1);

