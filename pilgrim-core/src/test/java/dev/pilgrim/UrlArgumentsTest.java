package dev.pilgrim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.SettingsException;
import dev.pilgrim.testing.Installation;
import dev.pilgrim.testing.Scripts;
import dev.pilgrim.testing.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No argument of a URL is dropped in silence. */
class UrlArgumentsTest extends DatabaseTest {
    @Override
    Installation installation() {
        return Server.POSTGRES;
    }

    private PilgrimBuilder with(String arguments) {
        return builder().url(database.url() + "?" + arguments);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "postgres://h/d?sslmod=require",
                "postgres://h/d?ssl_root_cret=x",
                "postgres://h/d?shema=app",
                "postgres://h/d?dbname=other",
                "postgres://h/d?hostaddr=127.0.0.2",
                "postgres://h/d?x-migration-table=t",
                "jdbc:postgresql://h/d?search_path=app",
                "jdbc:postgresql://h/d?currentschema=app",
                "jdbc:postgresql://h/d?role=owner",
                "mysql://h/d?x-tls-ca=ca.pem",
                "mariadb://h/d?requireSSL=true",
                "mysql://h/d?sslaccept=strict",
                "jdbc:sqlserver://h;encript=true"
            })
    void oneForSecurityOrAPlaceIsRefused(String url) {
        assertThatThrownBy(Pilgrim.builder().url(url)::build)
                .isInstanceOf(SettingsException.class)
                .hasMessageContaining("would drop it");
    }

    @Test
    void sqlModeIsNotTakenForSslMode() {
        assertThatThrownBy(Pilgrim.builder().url("mysql://h/d?sql_mode=ANSI")::build)
                .hasMessageContaining("sessionVariables=sql_mode");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "postgres://h/d?pool_max_conns=4",
                "postgres://h/d?x-multi-statement=true",
                "mysql://h/d?charset=utf8mb4",
                "jdbc:mariadb://h/d?verifyServerCertificate=false",
                "jdbc:mariadb://h/d?useInformationSchema=true",
                "sqlite:x.db?_txlock=immediate"
            })
    void anyOtherIsADoubt(String url) {
        assertThat(Warnings.during(Pilgrim.builder().url(url)::build))
                .singleElement()
                .asString()
                .contains("drops it");
        assertThatThrownBy(Pilgrim.builder().url(url).strictChecks(true)::build).hasMessageContaining("strict-checks");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "postgres://h/d?sslmode=require&connect_timeout=3&target_session_attrs=read-write&gssencmode=disable",
                "postgres:///d?host=/run/postgresql",
                "jdbc:postgresql://h/d?user=u&currentSchema=a&host=x",
                "jdbc:postgresql:///d?socketFactory=a.Factory&cloudSqlInstance=i&enableIamAuth=true",
                "jdbc:mysql://h/d?useSSL=false&serverTimezone=UTC&allowPublicKeyRetrieval=true&useUnicode=true",
                "mysql://h/d?ssl-mode=REQUIRED&parseTime=true",
                "jdbc:mariadb://h/d?useSSL=true&trustServerCertificate=true&sslmode=trust",
                "mariadb:///d?socket=/run/m.sock",
                "sqlite:x.db?_fk=on&busy_timeout=1",
                "jdbc:sqlite:file:x?mode=memory&cache=shared",
                "jdbc:sqlserver://h;DatabaseName=d;password={a;b=c};encrypt=true;trustServerCertificate=true",
                "mssql://h/d?encrypt=false",
                "jdbc:h2:mem:x;MODE=MySQL"
            })
    void thoseThatTheDriverKnowsPassInSilence(String url) {
        assertThat(Warnings.during(Pilgrim.builder().url(url).strictChecks(true)::build))
                .isEmpty();
    }

    @Test
    void channelBindingReachesTheDriver() {
        assertThatThrownBy(with("channel_binding=require").build()::status)
                .message()
                .containsIgnoringCase("channel binding");
    }

    @Test
    void theRoleOwnsWhatScriptsMake() {
        String owner = "owner_" + database.name();
        database.execute("CREATE ROLE " + owner, "GRANT CREATE ON SCHEMA public TO " + owner);
        scripts.add(A, "CREATE TABLE a (id int); SET ROLE postgres;", "").table(B, "b");
        with("role=" + owner).build().up();
        assertThat(database.query("SELECT tableowner FROM pg_tables WHERE schemaname = 'public'"))
                .containsExactly(owner, owner, owner);
    }

    @Test
    void theSchemaIsObeyedUnlessTheHistoryIsAlreadyWhereItWasIgnored() {
        scripts.table(A, "a");
        pilgrim().up();
        scripts.table(B, "b");
        assertThat(Warnings.during(with("schema=app").build()::up))
                .singleElement()
                .asString()
                .contains("go on there");
        assertThat(tables()).containsExactly("a", "b");
        database.execute("CREATE SCHEMA app");
        with("schema=app")
                .directory(Scripts.create().table(A, "other").location())
                .strictChecks(true)
                .build()
                .up();
        assertThat(database.query("SELECT tablename FROM pg_tables WHERE schemaname = 'app' ORDER BY 1"))
                .containsExactly("other", "pilgrim_migrations");
    }

    @Test
    void theOldTableIsAdopted() {
        database.execute("CREATE TABLE t (version bigint, dirty boolean); INSERT INTO t VALUES (1, false)");
        scripts.write("1_a.up.sql", "CREATE TABLE a (id int);").write("2_b.up.sql", "CREATE TABLE b (id int);");
        assertThat(with("x-migrations-table=t")
                        .layout("golang-migrate")
                        .build()
                        .up()
                        .scripts())
                .containsExactly("2_b.up.sql");
    }
}
