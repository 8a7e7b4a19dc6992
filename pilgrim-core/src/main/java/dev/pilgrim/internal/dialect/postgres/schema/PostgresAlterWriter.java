package dev.pilgrim.internal.dialect.postgres.schema;

import dev.pilgrim.internal.dialect.common.alter.AlterPhase;
import dev.pilgrim.internal.dialect.common.alter.AlterStep;
import dev.pilgrim.internal.dialect.common.alter.AlterWriter;
import dev.pilgrim.internal.dialect.common.alter.SyncTrigger;
import dev.pilgrim.internal.schema.ColumnModel;
import dev.pilgrim.internal.schema.IndexModel;
import dev.pilgrim.internal.schema.SqlText;
import dev.pilgrim.internal.sql.Quoting;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes schema changes for PostgreSQL so that each lock that blocks writes is short. Table scans and index builds go
 * into later scripts.
 */
final class PostgresAlterWriter extends AlterWriter {
    @Override
    public String scriptOf(AlterPhase phase) {
        return switch (phase) {
            case ENUM_VALUES -> "Values";
            case FILL -> "Fill";
            case INDEXES, OLD_INDEXES -> "Indexes";
            case CONSTRAINTS -> "Constraints";
            case VALIDATE, REQUIRE, PRIMARY_KEYS -> "Validate";
            default -> super.scriptOf(phase);
        };
    }

    @Override
    public String optionsOf(AlterPhase phase) {
        return switch (phase) {
            case ENUM_VALUES, FILL -> "";
            // Set no lock timeout: a concurrent build waits for every older transaction, but blocks nobody meanwhile.
            case INDEXES, OLD_INDEXES -> "transaction:false";
            default -> "lock-timeout:5s";
        };
    }

    @Override
    public boolean foreignKeysHoldIndexes() {
        return false;
    }

    @Override
    public String withCollation(String type, String table, ColumnModel former) {
        return former.collation().isEmpty() ? type : type + " COLLATE " + Quoting.doubled(former.collation(), '"', '"');
    }

    @Override
    public List<String> create(SyncTrigger trigger) {
        String column = "NEW." + trigger.column();
        String body = trigger.isForRename()
                ? """
                    IF (TG_OP = 'INSERT' AND %1$s IS NULL) OR (TG_OP = 'UPDATE' AND %1$s::text IS NOT DISTINCT FROM OLD.%2$s::text) THEN
                      %1$s := NEW.%3$s;
                    ELSE
                      NEW.%3$s := %1$s;
                    END IF;
                  """.formatted(column, trigger.column(), trigger.former())
                : """
                    IF %3$s THEN
                      %1$s := %2$s;
                    END IF;
                  """.formatted(
                        column,
                        trigger.others().isEmpty()
                                ? trigger.fill()
                                : "(SELECT " + trigger.fill() + " FROM (SELECT NEW.*) AS " + trigger.bareTable() + ")",
                        conditionOf(trigger));
        String quote = body.contains("$$") ? "$body$" : "$$";
        return List.of(
                "CREATE FUNCTION " + function(trigger) + " RETURNS trigger LANGUAGE plpgsql AS " + quote + "\nBEGIN\n"
                        + body + "  RETURN NEW;\nEND " + quote,
                "CREATE TRIGGER " + trigger.name() + " BEFORE INSERT OR UPDATE ON " + trigger.table()
                        + " FOR EACH ROW EXECUTE FUNCTION " + function(trigger));
    }

    private static String conditionOf(SyncTrigger trigger) {
        String isEmpty = "NEW." + trigger.column() + " IS NULL";
        return trigger.followed().isEmpty()
                ? isEmpty
                : trigger.followed().stream()
                        .map(source -> "NEW." + source + "::text IS DISTINCT FROM OLD." + source + "::text")
                        .collect(Collectors.joining(
                                " OR ", "(TG_OP = 'INSERT' AND " + isEmpty + ") OR (TG_OP = 'UPDATE' AND (", "))"));
    }

    private static String function(SyncTrigger trigger) {
        return SyncTrigger.schemaOf(trigger.table()) + trigger.name() + "()";
    }

    @Override
    public List<String> drop(SyncTrigger trigger) {
        return List.of(
                "DROP TRIGGER " + trigger.name() + " ON " + trigger.table(), "DROP FUNCTION " + function(trigger));
    }

    @Override
    public List<String> advance(String sequence, String above) {
        return List.of("SELECT setval(" + Quoting.doubled(sequence, '\'', '\'') + ", GREATEST(last_value, " + above
                + ")) FROM " + sequence);
    }

    @Override
    public void require(String table, String column, String check, boolean hasTrigger) {
        String definition = "CHECK (" + column + " IS NOT NULL)";
        add(new AlterStep(
                hasTrigger ? AlterPhase.EARLY_CONSTRAINTS : AlterPhase.CONSTRAINTS,
                addConstraint(table, check, definition + " NOT VALID"),
                commandToDrop(table, check, definition)));
        add(new AlterStep(AlterPhase.VALIDATE, List.of(alter(table, "VALIDATE CONSTRAINT " + check)), List.of()));
        add(new AlterStep(
                        AlterPhase.REQUIRE,
                        List.of(alterColumn(table, column, "SET NOT NULL"), commandToDrop(table, check, definition)),
                        List.of(
                                addConstraint(table, check, definition + " NOT VALID"),
                                alterColumn(table, column, "DROP NOT NULL")))
                .saying("The check spares SET NOT NULL a scan under its lock."));
    }

    private void validateLater(AlterPhase phase, String table, String name, String definition) {
        String add = addConstraint(table, name, definition + " NOT VALID");
        String drop = commandToDrop(table, name, definition);
        add(new AlterStep(phase, add, drop));
        add(new AlterStep(
                AlterPhase.VALIDATE, List.of(alter(table, "VALIDATE CONSTRAINT " + name)), List.of(drop, add)));
    }

    @Override
    public void addCheck(String table, String name, String expression) {
        validateLater(AlterPhase.EARLY_CONSTRAINTS, table, name, "CHECK (" + expression + ")");
    }

    @Override
    public void addForeignKey(String table, String name, String definition, boolean isEmpty, boolean waits) {
        validateLater(waits ? AlterPhase.CONSTRAINTS : AlterPhase.EARLY_CONSTRAINTS, table, name, definition);
    }

    @Override
    protected String commandToDropIndex(String table, String name) {
        return "DROP INDEX CONCURRENTLY IF EXISTS " + SyncTrigger.schemaOf(table) + name;
    }

    private static String build(boolean isUnique, String name, String table, List<String> parts) {
        return createIndex((isUnique ? "UNIQUE " : "") + "INDEX CONCURRENTLY", name, table, parts);
    }

    @Override
    public void addIndex(String table, IndexModel index) {
        add(new AlterStep(
                AlterPhase.INDEXES,
                SqlText.of(
                        build(index.isUnique(), index.name(), table, index.parts()),
                        SqlText.labelled("WHERE", index.predicate())),
                commandToDropIndex(table, index.name())));
    }

    @Override
    public void dropIndex(String table, String name, IndexModel index) {
        add(new AlterStep(
                AlterPhase.OLD_INDEXES,
                commandToDropIndex(table, name),
                build(index.isUnique(), name, table, index.parts())));
    }

    private static List<String> buildUnique(String table, String name, List<String> columns) {
        return Stream.concat(
                        Stream.of(build(true, name, table, columns)),
                        briefly(addConstraint(table, name, "UNIQUE USING INDEX " + name)).stream())
                .toList();
    }

    /**
     * Wraps a statement in a short lock timeout. The statement needs the table's lock, but the other statements of its
     * script may wait for a long time.
     */
    private static List<String> briefly(String statement) {
        return List.of("SET lock_timeout = '5s'", statement, "RESET lock_timeout");
    }

    @Override
    public void addUnique(String table, String name, List<String> columns) {
        add(new AlterStep(
                AlterPhase.INDEXES, buildUnique(table, name, columns), briefly(commandToDrop(table, name, ""))));
    }

    @Override
    public void dropUnique(String table, String name, List<String> columns) {
        add(new AlterStep(
                AlterPhase.OLD_INDEXES, briefly(commandToDrop(table, name, "")), buildUnique(table, name, columns)));
    }

    @Override
    public void addPrimaryKey(String table, String name, List<String> columns) {
        add(new AlterStep(AlterPhase.INDEXES, build(true, name, table, columns), commandToDropIndex(table, name)));
        add(new AlterStep(
                AlterPhase.PRIMARY_KEYS,
                List.of(addConstraint(table, name, "PRIMARY KEY USING INDEX " + name)),
                List.of(commandToDrop(table, name, ""), createIndex("UNIQUE INDEX", name, table, columns))));
    }
}
