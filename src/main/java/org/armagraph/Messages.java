package org.armagraph;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The parts of messages. An error or a note starts with its place or in lower case, and sentences follow. */
public final class Messages {
    private Messages() {}

    /** A user's text in quotes: short, on one line, and with nothing that a terminal would obey. */
    public static String quote(String text) {
        String clipped = text.length() > 60 ? text.substring(0, 57) + "..." : text;
        return "'" + printable(clipped) + "'";
    }

    /** The first few of some names, each in quotes. */
    public static String list(List<String> names) {
        int shown = names.size() > 12 ? 10 : names.size();
        String some = names.stream().limit(shown).map(Messages::quote).collect(Collectors.joining(", "));
        return shown < names.size() ? some + " and " + (names.size() - shown) + " more" : some;
    }

    /** A number of things whose plural ends in s, as in "1 node" and "2,000 nodes". */
    public static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** A user's text as one word of a shell's command line. */
    public static String shellWord(String text) {
        String line = printable(text);
        return line.matches("[\\w@%+=:,./-]+") ? line : "'" + line.replace("'", "'\\''") + "'";
    }

    /** A flag and its value for a shell. A value that would pass for a flag is joined to it by an equals sign. */
    public static String flag(String name, String value) {
        return value.matches("(?s)-(?!\\d).*") ? shellWord(name + "=" + value) : name + " " + shellWord(value);
    }

    /** A user's text on one line, with nothing that a terminal would obey. */
    public static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\u2028\\u2029]", " ");
    }
}
