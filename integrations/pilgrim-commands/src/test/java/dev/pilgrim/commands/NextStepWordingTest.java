package dev.pilgrim.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.internal.message.Effect;
import dev.pilgrim.internal.message.Failure;
import dev.pilgrim.internal.message.Phrase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each reader gets a command in the form that they can run, and all other text as it is. */
class NextStepWordingTest {
    private static final Phrase STEP = Phrase.of(
            "Run ",
            Phrase.command("repair", "--keep", "a.sql"),
            ", not `pilgrim up` with --drop, or add ",
            Phrase.flag("drop"),
            ".");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            COMMAND_LINE       | `pilgrim repair --keep a.sql`                                          | --drop
            MAVEN              | `mvn pilgrim:repair -Dpilgrim.keep -Dpilgrim.script=a.sql`             | -Dpilgrim.drop
            GRADLE             | `gradle pilgrimRepair -Dpilgrim.keep -Dpilgrim.script=a.sql`           | -Dpilgrim.drop
            SERVICE            | `--pilgrim.command='repair --keep a.sql'`                              | --pilgrim.drop
            VALIDATING_SERVICE | `--pilgrim.command='repair --keep a.sql' --pilgrim.validate-only=false` | --pilgrim.drop
            """)
    void onlyCommandsAndFlagsAreWorded(NextStepWording.Reader reader, String command, String flag) {
        assertThat(Failure.of(Effect.NOTHING_CHANGED.failure("No.", STEP))
                        .nextStep()
                        .in(new NextStepWording(reader, "")))
                .isEqualTo("Run " + command + ", not `pilgrim up` with --drop, or add " + flag + ".");
    }

    @Test
    void aFailureAfterOtherWorkNoLongerSaysThatNothingWasChanged() {
        PilgrimException refusal = Effect.NOTHING_CHANGED.failure("No.", "Stop.");
        assertThat(refusal.problem()).isEqualTo("No. Nothing was changed.");
        assertThat(Failure.of(refusal).after(" One script stays applied.", null).problem())
                .isEqualTo("No. One script stays applied.");
    }

    @Test
    void aSettingInAServicesCommandIsNamedByItsProperty() {
        assertThatThrownBy(() -> HostedCommand.ofProperty("status --dir x", false, System.out))
                .hasMessageContaining("pilgrim.directory.");
    }
}
