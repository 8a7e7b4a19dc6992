package dev.pilgrim.commands;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Completion for bash and zsh. */
final class Completion {
    private static final String SCRIPT = """
            # Completion for pilgrim. Load it with: source <(pilgrim completion)
            if [ -n "${ZSH_VERSION:-}" ]; then
              autoload -U +X compinit bashcompinit && { type compdef >/dev/null || compinit; } && bashcompinit
            fi
            _complete_pilgrim() {
              local word="${COMP_WORDS[COMP_CWORD]}" flag="${COMP_WORDS[COMP_CWORD-1]}" command="" choices="" each before="" i
              local -a place=()
              # Bash makes three words of --layout=goose.
              [ "$flag" = = ] && flag="${COMP_WORDS[COMP_CWORD-2]}"
              [ "$word" = = ] && word=""
              for ((i = 1; i < COMP_CWORD; i++)); do
                each="${COMP_WORDS[i]}"
                [ "$each" = = ] && continue
                case "$before" in
                  --dir | --directory | --layout) place+=("$before" "$each") ;;
                  @VALUED@) ;;
                  *) case "$each" in @COMMANDS@) command="${command:-$each}" ;; esac ;;
                esac
                before="$each"
              done
              case "$flag" in
            @CHOICES@
                --up | --down | --script | --since) choices=ids ;;
                @VALUED@) COMPREPLY=(); return ;;
                *) case "$word:$command" in
            @FLAGS@
                    -*) ;;
                    *: | *:help) choices="@COMMAND_WORDS@" ;;
                    @WITH_ID@) choices=ids ;;
                  esac
                  case "$word" in -*) choices="$choices @COMMON@" ;; esac ;;
              esac
              COMPREPLY=()
              if [ "$choices" = ids ]; then
                # Line by line, since compgen would expand what is in a file's name.
                while IFS= read -r each; do
                  case "$each" in "$word"*) [ -n "$each" ] && COMPREPLY+=("$(printf '%q' "$each")") ;; esac
                done < <(pilgrim completion --script-ids "${place[@]}" 2>/dev/null)
              else
                COMPREPLY=($(compgen -W "$choices" -- "$word"))
              fi
            }
            complete -o default -F _complete_pilgrim pilgrim""";
    private static final Map<Flag, String> CHOICES = new EnumMap<>(Map.of(
            Flag.LAYOUT, "pilgrim flyway dbmate goose golang-migrate sql-migrate mig liquibase",
            Flag.DRIVER, "postgres mysql mariadb sqlite h2 mssql oracle",
            Flag.FORMAT, "text json html sarif mermaid",
            Flag.ON_FAILURE, "stop rollback-run",
            Flag.POOLER, "auto transaction none"));

    private Completion() {}

    static String script() {
        List<Command> commands = List.of(Command.values());
        Stream<Flag> common = Stream.of(Flag.values())
                .filter(flag -> commands.stream().noneMatch(command -> command.ownFlags.contains(flag)));
        return SCRIPT.replace(
                        "@VALUED@",
                        join(Stream.of(Flag.values()).filter(flag -> flag.label != null), Flag::spelling, " | "))
                .replace("@COMMANDS@", join(commands.stream(), Command::spelling, " | "))
                .replace("@COMMAND_WORDS@", join(commands.stream(), Command::spelling, " "))
                .replace(
                        "@CHOICES@",
                        join(
                                CHOICES.keySet().stream(),
                                flag -> "    " + flag.spelling() + ") choices=\"" + CHOICES.get(flag) + "\" ;;",
                                "\n"))
                .replace(
                        "@FLAGS@",
                        join(
                                commands.stream().filter(command -> !command.ownFlags.isEmpty()),
                                command -> "        -*:" + command.spelling() + ") choices=\""
                                        + join(command.ownFlags.stream(), Flag::spelling, " ") + "\" ;;",
                                "\n"))
                .replace(
                        "@WITH_ID@",
                        join(
                                commands.stream().filter(command -> command.parameter.contains("ID")),
                                command -> "*:" + command.spelling(),
                                " | "))
                .replace("@COMMON@", join(common, Flag::spelling, " "));
    }

    private static <T> String join(Stream<T> items, Function<T, String> word, String between) {
        return items.map(word).collect(Collectors.joining(between));
    }

    /** Returns the script ids from the file names alone, which is quick and needs no database. */
    static List<String> scriptIds(Settings settings) {
        Set<String> ids = new TreeSet<>();
        for (Path folder : settings.scriptFolders()) {
            try (Stream<Path> files = Files.walk(folder)) {
                files.filter(file -> file.toString().endsWith(".sql")
                                && !file.toString().endsWith(".down.sql"))
                        .forEach(file -> {
                            String path = folder.relativize(file).toString().replace('\\', '/');
                            ids.add(
                                    path.matches("(\\d{4}-\\d\\d-\\d\\d|repeatable)/.*")
                                            ? path
                                            : file.getFileName().toString());
                        });
            } catch (IOException | UncheckedIOException nothingToComplete) {
                // Shell completion cannot show an error, so the folder is skipped.
            }
        }
        return List.copyOf(ids);
    }
}
