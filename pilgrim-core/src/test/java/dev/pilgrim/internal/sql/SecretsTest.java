package dev.pilgrim.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "CREATE ROLE r PASSWORD 'hunter''22'",
                "CREATE ROLE r PASSWORD E'hunter22'",
                "EXECUTE 'CREATE USER u PASSWORD ''hunter22'' oops'",
                "SET PASSWORD FOR 'u'@'%' = 'hunter22'",
                "CREATE USER u IDENTIFIED WITH 'mysql_native_password' BY 'hunter22'",
                "CREATE USER u IDENTIFIED BY hunter22",
                "CREATE LOGIN l WITH PASSWORD = N'hunter22'",
                "CREATE SUBSCRIPTION s CONNECTION 'host=h password=hunter22'",
                "No suitable driver for jdbc:x://u:hunter22@h/d?password=hunter22"
            })
    void masksAPasswordThatTextSpellsOut(String text) {
        assertThat(new SecretMasker(List.of(), Map.of()).mask(text))
                .contains("***")
                .doesNotContain("hunter", "22");
    }

    @Test
    void masksSecretsThatContainOrOverlapEachOther() {
        SecretMasker masker = new SecretMasker(List.of("abcd", "3456"), Map.of("api_token", "abcdXYZ123"));
        assertThat(masker.mask("a abcdXYZ123456, abcd.")).isEqualTo("a ***, ***.");
    }
}
