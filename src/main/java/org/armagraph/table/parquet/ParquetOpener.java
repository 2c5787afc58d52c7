package org.armagraph.table.parquet;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.crypto.ParquetCryptoRuntimeException;
import org.apache.parquet.format.converter.ParquetMetadataConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopCodecs;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.scan.InputFile;
import org.brotli.dec.BrotliInputStream;

/** Opens Parquet files, and tells one that is damaged from one that uses what Spark's Parquet library lacks. */
final class ParquetOpener {
    private ParquetOpener() {}

    /** Opens the row groups whose middles lie from byte {@code from} to just before byte {@code to}. */
    static ParquetFileReader open(Configuration hadoop, InputFile input, long from, long to) throws IOException {
        input.requireUnchanged(hadoop);
        // Parquet's own HadoopInputFile looks for a checksum file, which fails for a name with a colon.
        org.apache.parquet.io.InputFile file = new org.apache.parquet.io.InputFile() {
            @Override
            public long getLength() {
                return input.length();
            }

            @Override
            public SeekableInputStream newStream() throws IOException {
                return HadoopStreams.wrap(input.open(hadoop));
            }
        };
        ParquetReadOptions.Builder options = HadoopReadOptions.builder(hadoop, input.path())
                .withCodecFactory(new WithBrotli(HadoopCodecs.newFactory(hadoop, 0)))
                .usePageChecksumVerification(true);
        try {
            return ParquetFileReader.open(file, options.withRange(from, to).build());
        } catch (ParquetCryptoRuntimeException e) {
            throw encrypted(e);
        } catch (RuntimeException e) {
            // Parquet fails on a row group without columns, which pandas writes for a frame that has none.
            options.withMetadataFilter(ParquetMetadataConverter.SKIP_ROW_GROUPS);
            try (ParquetFileReader bare = ParquetFileReader.open(file, options.build())) {
                if (bare.getFileMetaData().getSchema().getFieldCount() == 0) {
                    return ParquetFileReader.open(file, options.build());
                }
            } catch (RuntimeException again) {
                e.addSuppressed(again);
            }
            throw new BadInputException(
                    "this is not a whole Parquet file. Is it cut short, or still being written?", e);
        }
    }

    private static BadInputException encrypted(RuntimeException cause) {
        return new BadInputException(
                "this Parquet file is encrypted. Give its keys in Hadoop's parquet.crypto settings.", cause);
    }

    /** Why the pages of a file could not be decoded. */
    static BadInputException undecodable(ParquetFileReader file, RuntimeException cause) {
        if (cause instanceof ArithmeticException) {
            return new BadInputException("a timestamp is out of range. Correct it, or remove the row.", cause);
        }
        if (cause instanceof ParquetCryptoRuntimeException) {
            return encrypted(cause);
        }
        MessageType schema = file.getFileMetaData().getSchema();
        for (BlockMetaData group : file.getRowGroups()) {
            for (ColumnChunkMetaData chunk : group.getColumns()) {
                String column = "column " + Messages.quote(chunk.getPath().toDotString());
                if (chunk.getCodec() == CompressionCodecName.LZO) {
                    return new BadInputException(
                            column + " is compressed with LZO, which needs hadoop-lzo on the class path. Add it, or"
                                    + " write the file with zstd or snappy.",
                            cause);
                }
                for (Encoding encoding : chunk.getEncodings()) {
                    if (!decodes(
                            encoding,
                            schema.getColumnDescription(chunk.getPath().toArray()))) {
                        return new BadInputException(
                                column + " has the encoding " + encoding + ", which this version of Spark cannot read"
                                        + " for its type. Write the file without it.",
                                cause);
                    }
                }
            }
        }
        return new BadInputException("this Parquet file is damaged. Restore it, or write it again.", cause);
    }

    private static boolean decodes(Encoding encoding, ColumnDescriptor column) {
        try {
            // The others serve every type, or the levels.
            if (encoding.name().startsWith("DELTA") || encoding == Encoding.BYTE_STREAM_SPLIT) {
                encoding.getValuesReader(column, ValuesType.VALUES);
            }
            return true;
        } catch (RuntimeException e) {
            return false;
        }
    }

    /** Parquet's codecs, and the Brotli that Arrow and pandas offer and Hadoop lacks. */
    private record WithBrotli(CompressionCodecFactory others) implements CompressionCodecFactory {
        @Override
        public BytesInputCompressor getCompressor(CompressionCodecName codec) {
            return others.getCompressor(codec);
        }

        @Override
        public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
            return codec == CompressionCodecName.BROTLI ? new Brotli() : others.getDecompressor(codec);
        }

        @Override
        public void release() {
            others.release();
        }
    }

    private static final class Brotli implements CompressionCodecFactory.BytesInputDecompressor {
        @Override
        public BytesInput decompress(BytesInput packed, int size) throws IOException {
            try (InputStream in = new BrotliInputStream(packed.toInputStream())) {
                return BytesInput.from(in.readNBytes(size));
            }
        }

        @Override
        public void decompress(ByteBuffer packed, int packedSize, ByteBuffer out, int size) throws IOException {
            BytesInput page = BytesInput.from(packed.slice(packed.position(), packedSize));
            out.put(decompress(page, size).toInputStream().slice(size));
        }

        @Override
        public void release() {}
    }
}
