package dev.pilgrim.internal.run.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.ConnectionSettings;
import dev.pilgrim.api.ConnectionSettings.Part;
import dev.pilgrim.api.Pooler;
import dev.pilgrim.api.SettingsException;
import dev.pilgrim.internal.dialect.common.location.Address;
import dev.pilgrim.internal.dialect.common.location.LocationSettings;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** From settings to what each driver is given. */
class AddressTest {
    private static Address address(ConnectionSettings settings) {
        return Dialects.named(settings.driver()).address(settings);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgres://u:p%40s+s@h:1/d%20b?sslmode=disable&search_path=a,b&x-migrations-table=t | jdbc:postgresql://h:1/d%20b | currentSchema=a,b password=p@s+s sslmode=disable user=u
            postgresql://[::1]/d | jdbc:postgresql://[::1]:5432/d |
            jdbc:postgresql://a,b/d?user=x | jdbc:postgresql://a,b/d?user=x |
            mariadb://localhost:3306/database | jdbc:mariadb://localhost:3306/database |
            mariadb:///d?socket=/run/m.sock&tls=false | jdbc:mariadb://localhost:3306/d | localSocket=/run/m.sock sslMode=disable
            mysql://u@tcp(h:3307)/d?tls=skip-verify&parseTime=true | jdbc:mysql://h:3307/d | sslMode=REQUIRED user=u
            mssql://sa:a;b}@h:1433/d?encrypt=disable | jdbc:sqlserver://h:1433 | databaseName=d encrypt=false password=a;b} user=sa
            sqlserver://h/INST?database=d | jdbc:sqlserver://h | databaseName=d instanceName=INST
            oracle://u:p@h/svc | jdbc:oracle:thin:@//h:1521/svc | password=p user=u
            oracle://h?sid=XE | jdbc:oracle:thin:@h:1521:XE |
            sqlite:db/x.db?_fk=on | jdbc:sqlite:db/x.db | foreign_keys=on
            sqlite://db/x | jdbc:sqlite:/db/x |
            sqlite3://db/x | jdbc:sqlite:db/x |
            cockroachdb://h/d | jdbc:postgresql://h:26257/d |
            clickhouse://u@h/d | jdbc:clickhouse://h:8123/d | user=u
            clickhouse+https://h/d | jdbc:clickhouse:https://h:8443/d |
            spanner://projects/p/instances/i/databases/d | jdbc:cloudspanner:/projects/p/instances/i/databases/d |
            spanner://h:9010/projects/p/instances/i/databases/d | jdbc:cloudspanner://h:9010/projects/p/instances/i/databases/d |
            bigquery://p/eu/d | jdbc:bigquery://https://www.googleapis.com/bigquery/v2:443;ProjectId=p;DefaultDataset=d;Location=eu;OAuthType=3 |
            h2:data/x | jdbc:h2:./data/x |
            h2://h/x | jdbc:h2:tcp://h:9092/x |
            """)
    void mapsUrls(String url, String jdbcUrl, String properties) {
        Address address = address(ConnectionSettings.ofUrl(url));
        Map<String, String> given = new TreeMap<>(address.properties());
        given.remove("ApplicationName");
        assertThat(address.url()).isEqualTo(jdbcUrl);
        assertThat(given.entrySet().stream().map(Object::toString).collect(Collectors.joining(" ")))
                .isEqualTo(Objects.toString(properties, ""));
    }

    @Test
    void aSingleSettingBeatsTheSamePartOfAJdbcUrl() {
        Address address = address(ConnectionSettings.ofUrl("jdbc:postgresql://h:1/d?user=old&ssl=true")
                .with(Part.PORT, "2")
                .with(Part.USERNAME, "new"));
        assertThat(address.url()).isEqualTo("jdbc:postgresql://h:2/d?ssl=true");
        assertThat(address.properties()).containsEntry("user", "new");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "hunter22",
                "postgres:hunter22@h/d",
                "postgres://u:hunter22/x@h/d",
                "postgres://u:hunter22?x@h/d",
                "postgres://u:hunter22%@h",
                "postgres://u:hunter22",
                "db2://u:hunter22@h/d"
            })
    void aMalformedUrlIsRefusedWithoutBeingQuoted(String url) {
        assertThatThrownBy(() -> address(ConnectionSettings.ofUrl(url)))
                .isInstanceOf(SettingsException.class)
                .hasMessageNotContaining("hunter22");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "postgres://u:hunter22@h/d",
                "jdbc:postgresql://h/d?password=hunter22",
                "jdbc:mysql://u:hunter22@h/d",
                "jdbc:sqlserver://h;password={hunter22}",
                "jdbc:oracle:thin:u/hunter22@h:1521:XE"
            })
    void noTextShowsThePassword(String url) {
        ConnectionSettings settings = ConnectionSettings.ofUrl(url);
        assertThat(settings + " " + address(settings)).doesNotContain("hunter22");
    }

    @Test
    void aMissingDriverNamesItsArtifact() {
        Connector connector = new Connector(
                null,
                ConnectionSettings.ofUrl("postgres://127.0.0.1:1/d"),
                ClassLoader.getPlatformClassLoader(),
                Duration.ZERO,
                Map.of());
        assertThatThrownBy(() -> connector.open(
                        new LocationSettings(null, null, "t", false, LocationSettings.Naming.SETTING),
                        Pooler.AUTO,
                        true))
                .hasMessageContaining("Add the dependency org.postgresql:postgresql");
    }
}
