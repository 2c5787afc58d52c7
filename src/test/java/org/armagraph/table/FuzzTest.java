package org.armagraph.table;

import static org.armagraph.table.Fuzzing.mutate;
import static org.armagraph.table.Fuzzing.survives;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.armagraph.codec.block.ValueType;
import org.armagraph.table.infer.FormatSniffer;
import org.armagraph.table.infer.NumberParser;
import org.armagraph.table.infer.TimeParser;
import org.armagraph.table.rows.NumberText;
import org.armagraph.table.rows.RowBatch;
import org.armagraph.table.rows.Spans;
import org.armagraph.table.rows.TimeGrid;
import org.armagraph.table.rows.TimeSet;
import org.armagraph.table.scan.IdCache;
import org.armagraph.table.side.Degrees;
import org.junit.jupiter.api.Test;

/** Seeded random input for the parsers of cells and the packed forms, against the JDK where it has an answer. */
class FuzzTest {
    private static final ReadOptions DEFAULTS = ReadOptions.defaults();
    private final Random random = Fuzzing.random();

    @Test
    void mutatedCellsEndInResultsOrClearErrors() {
        String[] seeds = {
            "2024-01-31T06:30:00.123456789+01:00",
            "Jan 3, 2024 1:02 PM",
            "1706682600250",
            "20240131063000",
            "-1,234.5e-3",
            "48°51'18\"N"
        };
        NumberParser numbers = new NumberParser(DEFAULTS, new FormatSniffer().settings(DEFAULTS), new FormatSniffer());
        List<TimeType> types = List.of(TimeType.values());
        int read = 0;
        for (int round = 0; round < 20_000; round++) {
            String text = mutate(random, seeds[round % seeds.length]);
            TimeType type = types.get(random.nextInt(types.size()));
            read += survives(text, () -> TimeParser.bounds(type, "--from", text)) ? 1 : 0;
            read += survives(text, () -> Degrees.latitude(text)) ? 1 : 0;
            assertThat(survives(text, () -> numbers.number(text))).isTrue();
        }
        assertThat(read).isPositive();
    }

    @Test
    void numbersAndTimesRoundTrip() {
        NumberParser numbers = new NumberParser(DEFAULTS, new FormatSniffer().settings(DEFAULTS), new FormatSniffer());
        for (int round = 0; round < 20_000; round++) {
            double any = Double.longBitsToDouble(random.nextLong());
            assertThat((Double) numbers.number(NumberText.of(any))).isEqualTo((Double) any);
            BigDecimal decimal = BigDecimal.valueOf(
                    random.nextLong() % 1_000_000_000_000_000L >> random.nextInt(40), random.nextInt(8));
            assertThat(numbers.number(decimal.toPlainString())).isEqualTo(Double.parseDouble(decimal.toString()));
            assertThat(NumberText.of(decimal.doubleValue()))
                    .isEqualTo(decimal.stripTrailingZeros().toPlainString());
            long nanos = random.nextLong() >> 1;
            String stamp = TimeType.INSTANT_NANOS.format(nanos);
            assertThat(Instant.parse(stamp)).isEqualTo(Instant.ofEpochSecond(0, nanos));
            assertThat(TimeParser.bounds(TimeType.INSTANT_NANOS, "--from", stamp)[0])
                    .isEqualTo(nanos);
        }
    }

    @Test
    void theIdCacheAgreesWithAMap() {
        IdCache cache = new IdCache();
        Map<String, Integer> map = new HashMap<>();
        for (int round = 0; round < 200_000; round++) {
            String id = "0".repeat(random.nextInt(3) * 20) + random.nextInt(40_000);
            boolean known = map.containsKey(id);
            int node = map.computeIfAbsent(id, key -> map.size());
            assertThat(cache.node(StandardCharsets.UTF_8.encode(id), () -> known ? -1 : node))
                    .isEqualTo(node);
        }
    }

    private long[] times() {
        long origin = random.nextBoolean() ? random.nextInt(50) : random.nextLong();
        long stride = random.nextBoolean() ? 1 + random.nextInt(3) : random.nextLong() >>> random.nextInt(64);
        return random.longs(1 + random.nextInt(200), 0, 1 + random.nextInt(100))
                .map(i -> origin + stride * i)
                .toArray();
    }

    @Test
    void timeSetsAgreeWithSortedArrays() {
        for (int round = 0; round < 2000; round++) {
            long[] a = times();
            long[] b = times();
            long[] all = LongStream.concat(Arrays.stream(a), Arrays.stream(b))
                    .distinct()
                    .sorted()
                    .toArray();
            int[] ranks = new int[a.length];
            long[] distinct = TimeGrid.distinct(a, 0, a.length, ranks);
            assertThat(Arrays.stream(ranks).mapToLong(rank -> distinct[rank]).toArray())
                    .isEqualTo(a);
            TimeSet union = TimeSet.of(distinct).union(TimeSet.of(TimeGrid.distinct(b, 0, b.length, null)));
            assertThat(union.divide((int) union.size())).isEqualTo(all);
            int parts = 1 + random.nextInt(all.length);
            long[] counts = union.counts(Spans.startingAt(union.divide(parts)));
            assertThat(Arrays.stream(counts).sum()).isEqualTo(all.length);
            assertThat(counts[0] - counts[parts - 1]).isBetween(0L, 1L);
        }
        assertThat(TimeSet.of(LongStream.range(0, 100_000).map(i -> 60 * i).toArray())
                        .bytes())
                .isLessThan(20);
    }

    @Test
    void packedReadingsUnpackUnchanged() {
        ValueType type = ValueType.LONG;
        for (int round = 0; round < 500; round++) {
            RowBatch rows = new RowBatch(0);
            for (long time : times()) {
                int row = rows.add(time, random.nextInt(1 << random.nextInt(30)));
                if (round % 2 == 0 || random.nextBoolean()) {
                    rows.setWhole(row, random.nextLong() >> (round % 64));
                }
            }
            RowBatch back = new RowBatch(0).unpack(rows.pack(0, 1));
            if (rows.size > 1) {
                back.unpack(rows.pack(1, rows.size));
            }
            Function<RowBatch, List<String>> show = all -> IntStream.range(0, all.size)
                    .mapToObj(row -> all.times[row] + " " + all.nodes[row] + " "
                            + all.format(row, Variable.number("value", type)))
                    .toList();
            assertThat(show.apply(back)).isEqualTo(show.apply(rows));
        }
    }
}
