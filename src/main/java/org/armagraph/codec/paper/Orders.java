package org.armagraph.codec.paper;

import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.codec.bytes.ByteSink;
import org.armagraph.codec.bytes.ByteSource;

/**
 * The ARMA orders that a codec may choose from: P + Q = {@code total}, with P from {@code lowestP} to {@code highestP}. P is
 * the degree of the denominator and Q that of the numerator. One such pair is called a split.
 */
public record Orders(int total, int lowestP, int highestP) implements Serializable {
    public static Orders exactly(int p, int q) {

        return new Orders(p + q, p, p);
    }

    /** Reads {@code P,Q}. */
    public static Orders parse(String text) {
        Matcher numbers =
                Pattern.compile("\\s*(\\d{1,9})\\s*,\\s*(\\d{1,9})\\s*").matcher(text);
        if (!numbers.matches()) {
            throw new BadInputException(
                    "--orders is " + Messages.quote(text) + ". Give two numbers from 0 up, such as --orders 1,2.");
        }
        return exactly(Integer.parseInt(numbers.group(1)), Integer.parseInt(numbers.group(2)));
    }

    public static Orders summingTo(int total) {
        if (total < 0) {
            throw new BadInputException("the order is " + total + ". Give a number from 0 up, such as --order 3.");
        }
        return new Orders(total, 0, total);
    }

    /** The values of P, ascending. */
    public IntStream denominatorOrders() {
        return IntStream.rangeClosed(lowestP, highestP);
    }

    public void write(ByteSink out) {
        out.writeUnsigned(total).writeUnsigned(lowestP).writeUnsigned(highestP);
    }

    public static Orders read(ByteSource in, int limit) {
        Orders orders = new Orders(in.readCount(limit), in.readCount(limit), in.readCount(limit));
        ByteSource.require(
                orders.lowestP <= orders.highestP && orders.highestP <= orders.total, "the stored orders disagree");
        return orders;
    }
}
