package dev.pilgrim.standin;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** SQL Server's transactions, application locks and row locks, as its documentation describes them, without row versions. */
final class SqlServerStandIn extends StandIn {
    private static final Pattern HISTORY = Pattern.compile("\\[app]\\.\\[\\w+]\\.\\[(pilgrim_\\w+)]");
    private static final Pattern CONDITION = Pattern.compile("(IF|WHILE) @@TRANCOUNT ([<>]) (\\d) (.*)");

    @Override
    String product() {
        return "Microsoft SQL Server";
    }

    @Override
    Visit newVisit() throws SQLException {
        return new Batches();
    }

    static SQLException error(int number, String message) {
        return new SQLException(message, "S0001", number);
    }

    final class Batches extends Visit {
        int depth;
        private int transactions;
        private boolean implicit;

        Batches() throws SQLException {}

        @Override
        Answer answer(String sql, List<@Nullable String> values) throws SQLException {
            if (sql.startsWith("SELECT DB_NAME()")) {
                return Answer.row("app", Objects.requireNonNullElse(values.get(0), "dbo"), "migrator", "dbo");
            } else if (sql.equals("SELECT OBJECT_ID(?)")) {
                return Answer.row(hasTable(String.valueOf(values.get(0)).replaceAll(".*\\[|]", "")) ? "1" : null);
            } else if (sql.startsWith("SELECT @@OPTIONS")) {
                return Answer.row("5432", "-1", "7", "us_english", "mdy", "READ COMMITTED");
            } else if (sql.equals("SELECT @@TRANCOUNT, CURRENT_TRANSACTION_ID()")) {
                return Answer.row(String.valueOf(depth), String.valueOf(depth == 0 ? ++transactions : transactions));
            } else if (sql.contains("sp_executesql @text")) {
                return lock(String.valueOf(values.get(0)));
            }
            return HISTORY.matcher(sql).find() ? onHistory(sql, values) : batch(sql);
        }

        private Answer lock(String call) {
            if (call.contains("sp_getapplock")) {
                return Answer.row(tryLock() ? "0" : "-1");
            } else if (call.contains("sp_releaseapplock") && holdsLock()) {
                lockHolder = null;
                return Answer.row("0");
            }
            return Answer.row(
                    call.contains("APPLOCK_MODE")
                            ? (holdsLock() ? "Exclusive" : "NoLock")
                            : call.contains("APPLOCK_TEST") ? (lockHolder == null || holdsLock() ? "1" : "0") : "-999");
        }

        private Answer onHistory(String sent, List<@Nullable String> values) throws SQLException {
            String sql = sent.startsWith("EXEC (N'")
                    ? sent.substring(8, sent.length() - 2).replace("''", "'")
                    : sent;
            String plain = HISTORY.matcher(sql)
                    .replaceAll("$1")
                    .replaceAll("^(SET [^;]+; )+| COLLATE \\w+| WITH \\(READ[^)]+\\)", "")
                    .replace("nvarchar(max)", "CLOB")
                    .replace("datetime2", "TIMESTAMP")
                    .replace("SYSUTCDATETIME()", "TIMESTAMP '2024-01-01 00:00:00.001'")
                    .replace("CONVERT(varchar(23), applied_at, 121)", "CAST(applied_at AS VARCHAR)");
            Visit writer = visits.stream()
                    .filter(other -> !other.equals(this) && other.hasChangedHistory)
                    .findFirst()
                    .orElse(null);
            if (writer == null || plain.endsWith("WHERE 1 = 0")) {
                if (!sql.contains("SET IMPLICIT_TRANSACTIONS OFF")) {
                    beginIfImplicit();
                }
                Answer answer = inStore(plain, values);
                commitUnlessOpen();
                return answer;
            } else if (sql.contains("READUNCOMMITTED")) {
                return writer.inStore(plain, values);
            } else if (sql.contains("READPAST")) {
                Answer unlocked = inStore(plain, values);
                unlocked.rows().retainAll(writer.inStore(plain, values).rows());
                return unlocked;
            }
            assertThat(sql)
                    .as("without a limit it would wait for the other transaction")
                    .startsWith("SET LOCK_TIMEOUT");
            throw error(1222, "Lock request time out period exceeded.");
        }

        /** Most errors end only their statement. The driver reports the first. */
        private Answer batch(String sql) throws SQLException {
            SQLException first = null;
            for (String command : sql.split(";\\s*", -1)) {
                try {
                    run(command.strip());
                } catch (SQLException e) {
                    first = first == null ? e : first;
                    if (closed || e instanceof SQLTransactionRollbackException) {
                        throw first;
                    }
                }
            }
            if (first != null) {
                throw first;
            }
            return Answer.NONE;
        }

        private void run(String command) throws SQLException {
            Matcher condition = CONDITION.matcher(command);
            if (condition.matches()) {
                int limit = Integer.parseInt(condition.group(3));
                for (boolean again = true;
                        again && (condition.group(2).equals("<") ? depth < limit : depth > limit); ) {
                    run(condition.group(4));
                    again = condition.group(1).equals("WHILE");
                }
            } else if (command.startsWith("BEGIN TRAN")) {
                beginIfImplicit();
                transactions += depth++ == 0 ? 1 : 0;
            } else if (command.matches("(COMMIT|ROLLBACK).*") && depth == 0) {
                throw error(
                        command.startsWith("COMMIT") ? 3902 : 3903,
                        "The request has no corresponding BEGIN TRANSACTION.");
            } else if (command.startsWith("COMMIT")) {
                depth--;
                commitUnlessOpen();
            } else if (command.startsWith("ROLLBACK")) {
                rollback();
            } else if (command.startsWith("SET IMPLICIT_TRANSACTIONS")) {
                implicit = command.endsWith("ON");
            } else if (!command.matches("(?s)|(SET|USE|REVERT|DROP \\w+ IF EXISTS \\[#).*")) {
                beginIfImplicit();
                work(command);
                commitUnlessOpen();
            }
        }

        private void beginIfImplicit() {
            if (implicit && depth == 0) {
                depth = 1;
                transactions++;
            }
        }

        private void commitUnlessOpen() throws SQLException {
            if (depth == 0) {
                commit();
            }
        }

        @Override
        void rollback() throws SQLException {
            depth = 0;
            super.rollback();
        }
    }
}
