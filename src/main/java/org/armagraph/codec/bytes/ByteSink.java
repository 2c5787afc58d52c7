package org.armagraph.codec.bytes;

import com.github.luben.zstd.Zstd;
import java.util.Arrays;

/** Writes the primitives of the byte formats, which {@link ByteSource} reads back. */
public final class ByteSink {
    private static final int SMALL = 1 << 14;

    private byte[] bytes = new byte[64];
    private int size;

    public int size() {
        return size;
    }

    public ByteSink writeByte(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    /** Seven bits a byte, lowest first, with the top bit set on all but the last. */
    public ByteSink writeUnsigned(long value) {
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            writeByte((int) rest | 0x80);
        }
        return writeByte((int) rest);
    }

    public ByteSink writeSigned(long value) {
        return writeUnsigned(zigzag(value));
    }

    /** A length, then the bytes. */
    public ByteSink writeSection(byte[] section) {
        writeUnsigned(section.length);
        reserve(section.length);
        System.arraycopy(section, 0, bytes, size, section.length);
        size += section.length;
        return this;
    }

    /** The length, then a section that holds the bytes themselves if it has that length, and else a zstd frame. */
    ByteSink writePacked(byte[] plain, int level) {
        byte[] packed = plain.length < 24 ? plain : Zstd.compress(plain, level);
        return writeUnsigned(plain.length).writeSection(packed.length < plain.length ? packed : plain);
    }

    /** As above, trying hard only where that is quick. */
    public ByteSink writePacked(byte[] plain) {
        return writePacked(plain, plain.length <= SMALL ? 15 : 3);
    }

    /** Unsigned numbers: their width in bytes, then one packed plane for each byte, lowest first. */
    public ByteSink writePlanes(long[] numbers, int level) {
        long all = 0;
        for (long number : numbers) {
            all |= number;
        }
        int width = (71 - Long.numberOfLeadingZeros(all)) / 8;
        writeByte(width);
        byte[] plane = new byte[numbers.length];
        for (int shift = 0; shift < 8 * width; shift += 8) {
            for (int i = 0; i < numbers.length; i++) {
                plane[i] = (byte) (numbers[i] >>> shift);
            }
            writePacked(plane, level);
        }
        return this;
    }

    /** Drops all but the first {@code length} bytes. */
    public ByteSink truncate(int length) {
        size = length;
        return this;
    }

    public byte[] toArray() {
        return Arrays.copyOf(bytes, size);
    }

    /** Maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ... */
    public static long zigzag(long value) {
        return (value << 1) ^ (value >> 63);
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + more, 2 * bytes.length));
        }
    }

    /** Ascending cells, as the planes of how many lie between each and the one before it. */
    public ByteSink writeCells(int[] cells) {
        long[] skips = new long[cells.length];
        Arrays.setAll(skips, i -> (long) cells[i] - (i == 0 ? 0 : cells[i - 1] + 1));
        return writePlanes(skips, 3);
    }
}
