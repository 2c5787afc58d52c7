package org.armagraph.table.infer;

import java.io.Serializable;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.Variable;
import org.armagraph.table.infer.FormatSniffer.Example;
import org.jspecify.annotations.Nullable;

/**
 * What the cells of one untyped column have held, from which its type follows. The rule loses nothing: a column is of
 * numbers only if all its cells are, and is otherwise text. But where numbers are clearly measurements, a word among
 * them is more likely a fault than a value, and is refused.
 */
public final class ColumnEvidence implements Serializable {
    public long numbers;
    public long words;

    /** The words that are true or false. */
    public long booleans;

    /** Whether some number is no integer. */
    public boolean fraction;

    /** Whether some integer needs more than 32 bits. */
    public boolean large;

    /** The first integer that needs more than the 53 bits of a double. */
    public @Nullable Example beyondDouble;

    /** The first cell that its file marks as text, and that as a number loses its spelling, as version 1.10 does. */
    public @Nullable Example respelled;

    /** Whether some integer has leading zeros, or more digits than a long holds, as ids do. */
    public boolean idLike;

    /** Whether some word is too long to be a flag. */
    public boolean prose;

    /** The numbers that have a flag or a unit attached. */
    public long suffixed;

    /** The first gap that is written as a word that may also be a value, as "none" is of an alarm and "MM" of a unit. */
    public @Nullable Example gapWord;

    public @Nullable Example firstWord;
    public @Nullable Example firstSuffixed;

    ColumnEvidence merge(ColumnEvidence other) {
        numbers += other.numbers;
        words += other.words;
        booleans += other.booleans;
        suffixed += other.suffixed;
        fraction |= other.fraction;
        large |= other.large;
        beyondDouble = Example.earlier(beyondDouble, other.beyondDouble);
        gapWord = Example.earlier(gapWord, other.gapWord);
        respelled = Example.earlier(respelled, other.respelled);
        idLike |= other.idLike;
        prose |= other.prose;
        firstWord = Example.earlier(firstWord, other.firstWord);
        firstSuffixed = Example.earlier(firstSuffixed, other.firstSuffixed);
        return this;
    }

    Variable.Domain domain(ReadOptions options) {
        if (words + suffixed == 0) {
            return idLike && !fraction ? Variable.Domain.TEXT : Variable.Domain.NUMBER;
        }
        if (numbers + suffixed == 0 && booleans == words) {
            return Variable.Domain.BOOLEAN;
        }
        boolean measured = (fraction || suffixed > 0)
                && words <= numbers + suffixed
                && (numbers > 0 || options.suffixes != ReadOptions.Suffixes.REFUSE);
        return measured ? Variable.Domain.NUMBER : Variable.Domain.TEXT;
    }

    /** The first cell that keeps a column of measurements from being read, if any. */
    @Nullable
    Example fault(ReadOptions options) {
        if (domain(options) != Variable.Domain.NUMBER) {
            return null;
        }
        if (options.suffixes != ReadOptions.Suffixes.REFUSE) {
            return prose ? firstWord : null;
        }
        // Its message names the flag that also deals with bare flags.
        return firstSuffixed != null && !prose ? firstSuffixed : Example.earlier(firstWord, firstSuffixed);
    }

    /** The narrowest usual type of the numbers so far. */
    public ValueType type() {
        return fraction ? ValueType.DOUBLE : large ? ValueType.LONG : ValueType.INT;
    }
}
