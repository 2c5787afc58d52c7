package org.armagraph.archive;

import java.io.Serializable;
import java.util.HexFormat;
import java.util.zip.CRC32C;

/** What the manifest knows of one immutable Parquet file, which is enough to tell that it is whole. */
public record StoredFile(String name, int rows, int bytes, String crc32c) implements Serializable {
    static String checksum(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        return HexFormat.of().toHexDigits((int) crc.getValue());
    }
}
