package org.armagraph.table.infer;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A number with a unit or a quality flag attached, as in {@code 20.5 °C}, {@code 32s} or {@code <0.5}. */
public record Suffixed(String number, String suffix) {
    private static final String WORD = "(?:[\\p{L}°%‰℃℉*#/²³·$€£]|(?<=m)[23]){1,12}";
    private static final Pattern FORM = Pattern.compile("([<>≤≥]?)\\h?([-+\u2212]?[.,]?\\d(?:[\\d.,]{0,40}\\d)?"
            + "(?:[eE][-+]?\\d{1,3})?)(\\h?" + WORD + "(?: " + WORD + ")?)?");
    private static final Pattern FLAG = Pattern.compile("\\p{L}{1,3}|\\*+");

    /** The parts of a cell, or null if it is not of this form. */
    public static @Nullable Suffixed of(String cell) {
        Matcher parts = FORM.matcher(cell);
        if (!parts.matches() || (parts.group(1).isEmpty() && parts.group(3) == null)) {
            return null;
        }
        return new Suffixed(parts.group(2), parts.group(1) + Objects.toString(parts.group(3), ""));
    }

    /** Whether a cell is a flag without a number, such as T for a trace of rain. */
    public static boolean isFlag(String cell) {
        return FLAG.matcher(cell).matches();
    }

    /** The suffix without the space before it. */
    public String mark() {
        return suffix.replaceFirst("^\\h", "");
    }

    /** A letter that touches the digits may be a flag, or a factor as in 1.2k. A unit stands apart, or is a symbol. */
    public boolean isUnit() {
        return suffix.matches("[\\h°%‰℃℉].*");
    }
}
