CREATE TABLE `pilgrim_migrations` (
  applied_order Int64 NOT NULL,
  script String NOT NULL,
  checksum VARCHAR(64) NOT NULL,
  state VARCHAR(16) NOT NULL,
  applied_by VARCHAR(256) NOT NULL,
  applied_at DateTime64(3, 'UTC') NOT NULL,
  duration_ms Int64 NOT NULL,
  run_id VARCHAR(32) NOT NULL,
  active_run VARCHAR(32) NULL,
  statements_done Int64 NULL,
  done_checksum VARCHAR(64) NULL,
  stop_checksum VARCHAR(64) NULL,
  resume_mode VARCHAR(16) NULL,
  problem VARCHAR(2000) NULL,
  kind VARCHAR(16) NOT NULL,
  origin VARCHAR(600) NULL,
  format_version Int64 NOT NULL,
  script_text String NULL
) ENGINE = MergeTree ORDER BY script;

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (1, '2024-01-09/1_Squash.sql', '4e34868ca3b6f9044c9542ac7e8593a3810fd045049ec4d376feac56a401e71c', 'applied', 'default', '2026-12-23 02:06:17.111', 44, '9e11db0eb2acefe1c2a3c7bae6c45af8', 'squash', 1, '-- Replaced: 2024-01-01/1_Old.sql\n-- Replaced: 2024-01-01/2_Older%20still.sql\n-- PILGRIM::UP replaces:2024-01-01/1_Old.sql..2024-01-01/2_Older%20still.sql\nINSERT INTO trail (id) VALUES (1);\n-- PILGRIM::DOWN irreversible');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, origin, format_version, script_text)
VALUES (2, '2024-01-02/1_Baselined.sql', '079437d218ba5bc02f36289591c980bf68244519227de78c8d46c1e69459fb27', 'applied', 'default', '2026-12-23 02:06:17.228', 0, '9b6f21d40b75bb7a9e20fb0de7189ae5', 'sql', 'baseline', 1, '-- PILGRIM::UP\nINSERT INTO trail (id) VALUES (2);\n-- PILGRIM::DOWN');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version)
VALUES (3, '2024-01-03/1_Code', 'c161f1db8c4c93daf40ee0b2930674bc63fafdcdd65b8cf8172bc98764dbafd3', 'applied', 'default', '2026-12-23 02:06:17.421', 112, '1ca981d196c1b782bdf9622e7a459d60', 'java', 1);

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (4, '2024-01-04/1_Row.sql', 'b1f681ac94598a5716e8b83263e0bbe76ea16b46473f71c2f2a02fd0aa3daa47', 'applied', 'default', '2026-12-23 02:06:17.522', 39, '1ca981d196c1b782bdf9622e7a459d60', 'sql', 1, '-- PILGRIM::UP\n-- Crème brûlée.\nINSERT INTO trail (id) VALUES (${number});\n-- PILGRIM::DOWN\nDELETE FROM trail WHERE id = ${number};');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, kind, format_version, script_text)
VALUES (5, 'repeatable/Again.sql', '5a5ac5a79360de28d3645a287857e4028a31b6a272e2e84fcd8bf40271794b6f', 'applied', 'default', '2026-12-23 02:06:17.937', 368, '1ca981d196c1b782bdf9622e7a459d60', 'repeatable', 1, '-- PILGRIM::UP\nINSERT INTO trail (id) VALUES (6);');

INSERT INTO `pilgrim_migrations` (applied_order, script, checksum, state, applied_by, applied_at, duration_ms, run_id, statements_done, done_checksum, stop_checksum, resume_mode, problem, kind, format_version)
VALUES (6, '2024-01-05/1_Stopped.sql', '72d4336145867f182cb545fdc33848e92ba0541c15e5399d20615bbbe424329a', 'apply_failed', 'default', '2026-12-23 02:06:18.449', 0, '83b06c081f4926c92af55dd53c3df874', 1, '646b6239eba7ebff098666ea2346707cb957c7a88a391d8d04b31e4d5276f970', '6e37000a29c0c2c43d30d29f90b13076326e472a1b60e7cbfe40dc52c0aad08a', 'auto', 'it stopped at statement 2 (line 3): INSERT INTO later (id) VALUES (5) [The database says: Code: 60. DB::Exception: Table t8.later does not exist. (UNKNOWN_TABLE) (queryId= ) (SQLSTATE 22000)]', 'sql', 1);

