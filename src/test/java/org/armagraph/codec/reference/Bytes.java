package org.armagraph.codec.reference;

import com.github.luben.zstd.Zstd;
import java.nio.ByteBuffer;

/** The page's primitives, read from the front of an array. */
final class Bytes {
    private final ByteBuffer buffer;
    private int spareBits;
    private int spare;

    Bytes(byte[] bytes) {
        buffer = ByteBuffer.wrap(bytes);
    }

    static long unzigzag(long zigzag) {
        return (zigzag & 1) == 0 ? zigzag >>> 1 : ~(zigzag >>> 1);
    }

    boolean hasMore() {
        return buffer.hasRemaining();
    }

    int next() {
        return buffer.get() & 255;
    }

    /** Raw bits, from the lowest bit of the first byte. */
    long bits(int count) {
        long bits = 0;
        for (int i = 0; i < count; i++, spareBits--, spare >>= 1) {
            if (spareBits == 0) {
                spare = next();
                spareBits = 8;
            }
            bits |= (spare & 1L) << i;
        }
        return bits;
    }

    long number() {
        int low = next();
        return low < 128 ? low : (low - 128) | (number() << 7);
    }

    int count() {
        return Math.toIntExact(number());
    }

    long signed() {
        return unzigzag(number());
    }

    byte[] section() {
        byte[] section = new byte[count()];
        buffer.get(section);
        return section;
    }

    Bytes packed() {
        int length = count();
        byte[] section = section();
        return new Bytes(section.length == length ? section : Zstd.decompress(section, length));
    }

    long[] planes(int count) {
        long[] items = new long[count];
        int planes = next();
        for (int plane = 0; plane < planes; plane++) {
            Bytes bytes = packed();
            for (int i = 0; i < count; i++) {
                items[i] |= (long) bytes.next() << (8 * plane);
            }
        }
        return items;
    }
}
