package dev.pilgrim.composed;

import dev.pilgrim.testing.Server;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * The pieces that random scripts are made of. Each line is a piece, with {@code ;;} between its statements. In it, {@code <t>} and {@code <u>} stand
 * for two tables, {@code <n>} for a bare name, {@code <c>} and {@code <d>} for two columns, and {@code <x>} for a name that no other piece has.
 */
final class Spellings {
    private static final String EVERYWHERE = """
            DROP TABLE IF EXISTS <t>
            DELETE FROM <t> WHERE id > 1
            ALTER TABLE <t> RENAME TO <n>
            ALTER TABLE <t> RENAME COLUMN <c> TO <d>
            ALTER TABLE <t> DROP COLUMN <c>
            ALTER TABLE <t> ADD <d> VARCHAR(20)
            ALTER TABLE <t> ADD <d> VARCHAR(20) ;; UPDATE <t> SET <d> = <c> ;; ALTER TABLE <t> DROP COLUMN <c>
            ALTER TABLE <t> ADD <d> VARCHAR(20) ;; UPDATE <t> SET <d> = <c> WHERE id = 1 ;; ALTER TABLE <t> DROP COLUMN <c>
            CREATE TABLE <t> (id INT, v VARCHAR(20))
            CREATE TABLE IF NOT EXISTS <t> (id INT, v VARCHAR(20))
            CREATE TABLE <u> AS SELECT * FROM <t>
            CREATE TABLE <u> AS SELECT * FROM <t> ;; DROP TABLE <t>
            CREATE TABLE IF NOT EXISTS <u> AS SELECT * FROM <t> ;; DROP TABLE <t>
            CREATE TABLE <u> AS SELECT s.id, s.v AS w FROM <t> s ORDER BY s.id ;; DROP TABLE <t>
            CREATE TABLE <u> AS SELECT * FROM <t> WHERE id = 1 ;; DROP TABLE <t>
            CREATE TABLE <u> AS SELECT id FROM <t> ;; DROP TABLE <t>
            CREATE TABLE <u> AS SELECT * FROM <t> ;; UPDATE <u> SET v = NULL ;; DROP TABLE <t>
            CREATE TABLE <x> (v VARCHAR(20), id INT) ;; INSERT INTO <x> (id, v) SELECT id, v FROM <t> ;; DROP TABLE <t> ;; ALTER TABLE <x> RENAME TO <n>
            CREATE TEMPORARY TABLE <n> (id INT, v VARCHAR(20))
            CREATE TEMPORARY TABLE <x> AS SELECT * FROM <t> ;; DROP TABLE <t> ;; CREATE TABLE <t> (id INT, v VARCHAR(20)) ;; INSERT INTO <t> SELECT * FROM <x> ;; DROP TABLE <x>
            CREATE TEMPORARY TABLE <x> AS SELECT * FROM <t> ;; DROP TABLE <t>
            CREATE VIEW <u> AS SELECT * FROM <t>
            DROP VIEW <t>
            CREATE INDEX <x> ON <t> (id)
            SELECT 'DROP TABLE t' FROM <t>
            """;
    private static final String POSTGRES = """
            SET search_path = app, public
            SET LOCAL search_path TO other, app
            SET SCHEMA 'app'
            SELECT set_config('search_path', 'other,' || 'app', false)
            RESET search_path
            ALTER TABLE <t> SET SCHEMA other
            ALTER SCHEMA app RENAME TO <x> ;; CREATE SCHEMA app
            DROP SCHEMA other CASCADE ;; CREATE SCHEMA other
            TRUNCATE <t>
            TRUNCATE <t> CASCADE
            DROP TABLE <t> CASCADE
            DROP DOMAIN public.word CASCADE
            ALTER DOMAIN public.word RENAME TO <x> ;; DROP DOMAIN public.<x> CASCADE
            CREATE DOMAIN <x> AS text ;; ALTER TABLE <t> ALTER <c> TYPE <x> ;; DROP DOMAIN <x> CASCADE
            ALTER TABLE <t> ALTER <c> TYPE text
            ALTER TABLE <t> ALTER <c> TYPE text USING NULL
            WITH gone AS (DELETE FROM <t> RETURNING id) SELECT count(*) FROM gone
            MERGE INTO <t> m USING (VALUES (1)) s (id) ON m.id = s.id WHEN MATCHED THEN DELETE
            SELECT * INTO <u> FROM <t> ;; DROP TABLE <t>
            CREATE TABLE <x> (LIKE <t>) PARTITION BY LIST (id) ;; ALTER TABLE <x> ATTACH PARTITION <t> DEFAULT ;; DROP TABLE <x>
            CREATE TABLE <x> () ;; ALTER TABLE <t> INHERIT <x> ;; DELETE FROM <x>
            CREATE TABLE <x> (id INT PRIMARY KEY) ;; ALTER TABLE <t> ADD FOREIGN KEY (id) REFERENCES <x> NOT VALID ;; TRUNCATE <x> CASCADE
            SAVEPOINT <x> ;; CREATE TABLE <u> AS TABLE <t> ;; ROLLBACK TO <x> ;; DROP TABLE <t>
            DO $$ BEGIN IF false THEN CREATE TABLE <u> AS TABLE <t>; END IF; DROP TABLE <t>; END $$
            DO $$ BEGIN IF true THEN CREATE TABLE <u> AS TABLE <t>; DROP TABLE <t>; END IF; END $$
            DO $$ BEGIN IF now() > '2000-01-01' THEN ALTER TABLE <t> RENAME TO <n>; END IF; END $$
            DO $$ BEGIN CREATE TABLE <u> AS TABLE <t>; RAISE 'no'; EXCEPTION WHEN others THEN NULL; END $$ ;; DROP TABLE <t>
            DO $$ DECLARE n text := '<t>'; BEGIN EXECUTE 'DROP TABLE ' || n; END $$
            DO $$ BEGIN EXECUTE format('ALTER TABLE %s DROP %I', '<t>', '<c>'); END $$
            CREATE FUNCTION <x>() RETURNS void LANGUAGE plpgsql AS $$ BEGIN DELETE FROM <t>; END $$
            CREATE PROCEDURE <x>(n regclass) LANGUAGE plpgsql AS $$ BEGIN EXECUTE format('TRUNCATE %s', n); END $$ ;; CALL <x>('<t>')
            CREATE TABLE <x> (id INT) ;; CREATE RULE r AS ON INSERT TO <x> DO ALSO DELETE FROM <t> ;; INSERT INTO <x> VALUES (1)
            PREPARE <x> AS DELETE FROM <t> ;; EXECUTE <x>
            SELECT public.wipe()
            """;
    private static final String MYSQL = """
            TRUNCATE <t>
            RENAME TABLE <t> TO <u>
            RENAME TABLES <t> TO <x>, <u> TO <t>, <x> TO <u>
            ALTER TABLE <t> CHANGE <c> <d> VARCHAR(30) FIRST
            DELETE s FROM <t> s JOIN <u> o ON o.id = s.id
            DROP TEMPORARY TABLE IF EXISTS <t>
            ALTER VIEW <u> AS SELECT * FROM <t>
            CREATE VIEW <x> AS SELECT 1 AS id ;; ALTER VIEW <x> AS SELECT * FROM <t> ;; DELETE FROM <x>
            /*!40000 DROP TABLE <t> */
            SET @s = CONCAT('DROP TABLE ', '<t>') ;; PREPARE s FROM @s ;; EXECUTE s
            SET @s = IF(1, 'ALTER TABLE <t> ADD <d> INT', 'DO 1') ;; PREPARE s FROM @s ;; EXECUTE s
            CREATE PROCEDURE <x>() DELETE FROM <t>
            CREATE PROCEDURE <x>(n TEXT) BEGIN SET @s = CONCAT('TRUNCATE ', n); PREPARE s FROM @s; EXECUTE s; END ;; CALL <x>('<t>')
            CREATE PROCEDURE <x>() BEGIN IF 0 THEN CREATE TABLE <u> SELECT * FROM <t>; END IF; DROP TABLE <t>; END ;; CALL <x>()
            CREATE TABLE <x> (id INT) ;; CREATE TRIGGER <x> AFTER INSERT ON <x> FOR EACH ROW DELETE FROM <t> ;; INSERT INTO <x> VALUES (1)
            CALL wipe()
            """;
    private static final String H2 = """
            SET SCHEMA app
            TRUNCATE TABLE <t>
            DROP TABLE <t> CASCADE
            DROP SCHEMA app CASCADE ;; CREATE SCHEMA app
            EXECUTE IMMEDIATE 'DROP TABLE ' || '<t>'
            """;
    private static final String SQLITE = """
            DROP TABLE main.<n>
            CREATE TABLE <x> (id INT) ;; CREATE TRIGGER <x>g AFTER INSERT ON <x> BEGIN DELETE FROM <n>; END ;; INSERT INTO <x> VALUES (1)
            """;
    private static final List<String> COLUMNS = List.of("v", "v", "w", "old");

    private final List<String> pieces;
    private final List<String> bareNames;
    private final List<String> tables;

    Spellings(Server server, List<String> bareNames, List<String> qualifiedNames) {
        this.pieces = (EVERYWHERE
                        + switch (server) {
                            case POSTGRES -> POSTGRES;
                            case H2 -> H2;
                            case SQLITE -> SQLITE;
                            default -> MYSQL;
                        })
                .lines()
                .toList();
        this.bareNames = bareNames;
        this.tables = Stream.concat(bareNames.stream(), qualifiedNames.stream()).toList();
    }

    /** The statements of a random piece. The number makes its own name. */
    List<String> piece(Random random, int number) {
        return List.of(any(pieces, random)
                .replace("<t>", any(tables, random))
                .replace("<u>", any(tables, random))
                .replace("<n>", any(bareNames, random))
                .replace("<c>", any(COLUMNS, random))
                .replace("<d>", any(COLUMNS, random))
                .replace("<x>", "x" + number)
                .split(" ;; ", -1));
    }

    private static String any(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
