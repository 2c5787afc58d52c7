package org.armagraph.design;

import java.io.Serializable;
import java.util.Locale;
import java.util.Objects;
import org.armagraph.BadInputException;
import org.armagraph.Choices;
import org.armagraph.Internal;
import org.armagraph.Messages;
import org.armagraph.PublicApi;

/**
 * A set of responses that together cover all frequencies, so that a signal can be split into bands and put together
 * again. The bands run from the lowest frequencies up, and are scaled to the bound on the shift's frequencies, which is
 * 2 for all but the combinatorial Laplacian. They are those of PyGSP with its default settings.
 */
@PublicApi
public final class FilterBank implements Serializable {
    private static final int MAX_BANDS = 32;

    private enum Family {
        /** Octave bands, whose squares add up to 1 (Leonardi and Van De Ville, 2011). */
        MEYER,
        /** Half-overlapping bands of equal width, whose squares add up to 1. */
        ITERSINE,
        /** A low-pass and the wavelets s f exp(−s f) (Hammond, Vandergheynst and Gribonval, 2011). */
        MEXICAN_HAT;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Family family;
    private final int bands;

    private FilterBank(Family family, int bands) {
        this.family = family;
        this.bands = bands;
    }

    /** One of {@code meyer:N}, {@code itersine:N} and {@code mexican-hat:N}, for N bands. */
    public static FilterBank parse(String text) {
        String[] parts = text.split(":", 2);
        Family family = Choices.parse(Family.values(), "bank", parts[0].strip());
        int bands = parts.length == 2 && parts[1].strip().matches("\\d{1,3}") ? Integer.parseInt(parts[1].strip()) : 0;
        if (bands < 2 || bands > MAX_BANDS) {
            throw new BadInputException("the bank " + Messages.quote(text) + " needs from 2 to " + MAX_BANDS
                    + " bands, as in " + family + ":4.");
        }
        return new FilterBank(family, bands);
    }

    public int bands() {
        return bands;
    }

    /** The response of a band, counted from 0, at a frequency that is given as a share of the highest, from 0 to 1. */
    public double at(int band, double share) {
        Objects.checkIndex(band, bands);
        return switch (family) {
            case MEYER -> meyer(band, share);
            case ITERSINE -> {
                double offset = (share * (bands - 1) - band) / 2;
                yield Math.abs(offset) >= 0.5 ? 0 : Math.sin(Math.PI / 2 * Math.pow(Math.cos(Math.PI * offset), 2));
            }
            case MEXICAN_HAT -> {
                // The scales fall geometrically from 40 to 1. The low-pass covers the frequencies below the first
                // wavelet.
                double scaled = share * Math.pow(40, 1 - (band - 1.0) / Math.max(1, bands - 2));
                yield band == 0 ? 1.2 * Math.exp(-1 - Math.pow(50 * share, 4)) : scaled * Math.exp(-scaled);
            }
        };
    }

    /** Band k rises over one octave and falls over the next, as the sine and the cosine of one smooth angle. */
    private double meyer(int band, double share) {
        double x = Math.scalb(share, bands - band - 1);
        return (band == 0 ? 1 : Math.sin(meyerAngle(2 * x - 1))) * Math.cos(meyerAngle(x - 1));
    }

    private static double meyerAngle(double position) {
        double x = Math.max(0, Math.min(1, position));
        return Math.PI / 2 * Math.pow(x, 4) * (35 + x * (-84 + x * (70 - 20 * x)));
    }

    /** The width of the narrowest band, as a share of the range. */
    @Internal
    public double narrowest() {
        return family == Family.MEYER ? Math.scalb(1.0, 1 - bands) : family == Family.ITERSINE ? 1.0 / bands : 0.02;
    }

    /** The text that {@link #parse} reads. */
    @Override
    public String toString() {
        return family + ":" + bands;
    }
}
