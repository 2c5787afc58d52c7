package org.armagraph.job.common;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.archive.Distortion;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.TimeType;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.TimeParser;

/** Lets a variable of one type join an archive that has it in another, as long as no value changes on the way. */
final class Conversion {
    private Conversion() {}

    /**
     * Whether any values of {@code from} might fit {@code to}. A text file declares no types, so what was read as integers
     * may be text, and what was read as text may be times, or numbers with leading zeros.
     */
    static boolean mayFit(Variable from, Variable to) {
        return from.domain() == to.domain()
                || (to.isText() && from.isNumber() && !from.type().isFloating())
                || (from.isText() && (to.isNumber() || to.timeType() != null));
    }

    /** The block of {@code from} as one of {@code to}. {@code clock} names a time in a refusal. */
    static Block convert(Block block, Variable from, Variable to, TimeType clock) {
        if (from.domain() == to.domain() && from.type().equals(to.type())) {
            return block;
        }
        Block converted = block.frame();
        Map<String, Optional<BigDecimal>> parsed = new HashMap<>();
        for (int cell = 0; cell < block.states().length; cell++) {
            byte state = block.states()[cell];
            if (state == Block.VALUE && to.isText()) {
                converted.setText(
                        cell, Distortion.exact(block, cell, from.type()).toPlainString());
                continue;
            }
            String text = state == Block.VALUE && from.isText() ? block.text(cell) : null;
            if (text != null) {
                Optional<BigDecimal> number = parsed.computeIfAbsent(text, key -> parse(key, to));
                if (number.isEmpty() || !set(converted, cell, number.get(), to.type())) {
                    throw new BadInputException("column " + Messages.quote(to.name()) + " is of type " + to.typeName()
                            + " in the archive, but holds " + Messages.quote(text) + " at "
                            + clock.format(block.times()[cell % block.steps()])
                            + ". Correct it, pass it to --missing, or start a new archive.");
                }
                continue;
            }
            boolean held = state == Block.VALUE
                    ? set(converted, block, cell, from.type(), to.type())
                    : ArchiveAlignment.isGap(state)
                            || (to.isNumber() && to.type().isFloating());
            if (!held) {
                throw new BadInputException("the reading " + ArchiveAlignment.show(block, cell) + " of "
                        + Messages.quote(to.name()) + " at "
                        + clock.format(block.times()[cell % block.steps()])
                        + " does not fit the archive's value type, " + to.typeName()
                        + ". Cast the input to that type, or start a new archive.");
            }
        }
        return converted;
    }

    private static boolean set(Block converted, Block block, int cell, ValueType from, ValueType to) {
        double value = block.values()[cell];
        if (to.isFloating()) {
            converted.set(cell, value);
            return block.exact(cell) == null && to.nearest(value) == value;
        }
        return set(converted, cell, Distortion.exact(block, cell, from), to);
    }

    /** The number under which a variable holds a text: a time's count, or the digits' value. */
    private static Optional<BigDecimal> parse(String text, Variable to) {
        TimeType time = to.timeType();
        return time != null
                ? TimeParser.exactly(time, text).map(BigDecimal::valueOf)
                : Optional.of(text)
                        .filter(digits -> digits.matches("\\d{1,38}"))
                        .map(BigDecimal::new);
    }

    private static boolean set(Block converted, int cell, BigDecimal reading, ValueType to) {
        double value = reading.doubleValue();
        if (to.isFloating()) {
            converted.set(cell, value);
            return new BigDecimal(to.nearest(value)).compareTo(reading) == 0;
        }
        BigDecimal scaled = reading.setScale(to.scale(), RoundingMode.DOWN);
        boolean held = scaled.compareTo(reading) == 0
                && switch (to.kind()) {
                    case DECIMAL -> scaled.precision() <= to.precision();
                    case LONG -> scaled.unscaledValue().bitLength() < Long.SIZE;
                    default -> value >= to.min() && value <= to.max();
                };
        if (held) {
            converted.set(cell, scaled, to);
        }
        return held;
    }
}
