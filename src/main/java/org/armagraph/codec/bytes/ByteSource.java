package org.armagraph.codec.bytes;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import java.util.Arrays;
import org.armagraph.CorruptArchiveException;

/** Reads what {@link ByteSink} wrote. Every length is checked against a limit before anything is allocated. */
public final class ByteSource {
    private final byte[] bytes;
    private int position;

    public ByteSource(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Throws unless stored bytes are as the format demands. */
    public static void require(boolean condition, String fault) {
        if (!condition) {
            throw new CorruptArchiveException(fault);
        }
    }

    public int remaining() {
        return bytes.length - position;
    }

    public int readByte() {
        require(position < bytes.length, "the coded bytes end too soon");
        return bytes[position++] & 0xFF;
    }

    public long readUnsigned() {
        long value = 0;
        for (int shift = 0; shift < Long.SIZE; shift += 7) {
            int next = readByte();
            value |= (long) (next & 0x7F) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new CorruptArchiveException("a stored number is longer than 64 bits");
    }

    public long readSigned() {
        return unzigzag(readUnsigned());
    }

    /** An unsigned number of at most {@code limit}. */
    public int readCount(long limit) {
        long count = readUnsigned();
        if (count < 0 || count > Math.min(limit, Integer.MAX_VALUE - 8)) {
            throw new CorruptArchiveException(
                    "a stored count of " + Long.toUnsignedString(count) + " is above its limit of " + limit);
        }
        return (int) count;
    }

    public byte[] readSection() {
        int length = readCount(Integer.MAX_VALUE);
        require(length <= remaining(), "the coded bytes end too soon");
        position += length;
        return Arrays.copyOfRange(bytes, position - length, position);
    }

    public byte[] readPacked(long limit) {
        int length = readCount(limit);
        byte[] packed = readSection();
        if (packed.length == length) {
            return packed;
        }
        // A zstd block takes at least 4 bytes and yields at most 128 KiB.
        require(length <= (long) packed.length << 15, "a zstd frame is too short for its stated length");
        try {
            byte[] plain = new byte[length];
            require(Zstd.decompress(plain, packed) == length, "a zstd frame has the wrong length");
            return plain;
        } catch (ZstdException e) {
            throw new CorruptArchiveException("a zstd frame is damaged: " + e.getMessage(), e);
        }
    }

    public long[] readPlanes(int count) {
        int width = readCount(Long.BYTES);
        long[] numbers = new long[count];
        for (int shift = 0; shift < 8 * width; shift += 8) {
            byte[] plane = readPacked(count);
            require(plane.length == count, "a byte plane has the wrong length");
            for (int i = 0; i < count; i++) {
                numbers[i] |= (plane[i] & 0xFFL) << shift;
            }
        }
        return numbers;
    }

    public void requireEnd() {
        require(remaining() == 0, "bytes are left over after decoding");
    }

    public static long unzigzag(long value) {
        return (value >>> 1) ^ -(value & 1);
    }

    /** What {@link ByteSink#writeCells} wrote, for a block of {@code limit} cells. */
    public int[] readCells(int count, int limit) {
        long[] skips = readPlanes(count);
        int[] cells = new int[count];
        for (int i = 0, next = 0; i < count; next = cells[i++] + 1) {
            require(skips[i] >= 0 && skips[i] < limit - next, "a listed cell is out of its block");
            cells[i] = next + (int) skips[i];
        }
        return cells;
    }
}
