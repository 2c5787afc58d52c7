package org.armagraph.cli;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.armagraph.BadInputException;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * Turns a {@code --config} file into flags. Each line is {@code key = value}, a {@code #} comment or empty. Values are
 * taken literally, without escapes or variables; one pair of enclosing quotes is dropped.
 */
final class ConfigFile {
    private static final String FLAG = "--config";

    /** Flags that answer the same question, so that one on the command line also overrides the other in the file. */
    private static final List<Set<String>> RIVALS = List.of(
            Set.of("--max-error", "--max-range-error"),
            Set.of("--order", "--orders"),
            Set.of("--filter", "--response"));

    private ConfigFile() {}

    /** The arguments of {@code command}, with the settings that they leave open taken from its config file. */
    static String[] expand(CommandLine command, String[] args) {
        String file = null;
        Set<String> given = new HashSet<>();
        for (int i = 1; i < args.length; i++) {
            String[] parts = args[i].split("=", 2);
            given.add(parts[0]);
            if (parts[0].equals(FLAG)) {
                file = parts.length == 2 ? parts[1] : i + 1 < args.length ? args[i + 1] : null;
            }
        }
        if (file == null) {
            return args;
        }
        RIVALS.stream().filter(pair -> pair.stream().anyMatch(given::contains)).forEach(given::addAll);

        List<String> expanded = new ArrayList<>(List.of(args));
        Set<String> seen = new HashSet<>();
        List<String> lines =
                TextInput.read(file, "config file").lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String place = file + ", line " + (i + 1) + ": ";
            String[] parts = lines.get(i).split("\\s*[=:]\\s*", 2);
            if (parts.length < 2) {
                throw new BadInputException(place + "expected 'key = value', but found '" + lines.get(i) + "'.");
            }
            String flag = "--" + parts[0].replaceFirst("^--", "");
            OptionSpec option = command.getCommandSpec().findOption(flag);
            if (option == null || flag.equals(FLAG)) {
                throw new BadInputException(place + "'" + parts[0] + "' is not a setting of " + command.getCommandName()
                        + ". The keys are the flags that --help lists.");
            }
            if (!seen.add(flag) && !option.isMultiValue()) {
                throw new BadInputException(place + "'" + parts[0] + "' is set twice. Keep one.");
            }
            String value = parts[1].replaceFirst("^([\"'])(.*)\\1$", "$2");
            if (given.contains(flag)) {
                continue;
            }
            if (option.arity().max() > 0) {
                expanded.add(flag + "=" + value);
            } else if (isOn(value, place)) {
                expanded.add(flag);
            }
        }
        return expanded.toArray(String[]::new);
    }

    private static boolean isOn(String value, String place) {
        return switch (value.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new BadInputException(place + "expected true or false, but found '" + value + "'.");
        };
    }
}
