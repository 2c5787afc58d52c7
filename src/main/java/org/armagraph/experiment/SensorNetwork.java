package org.armagraph.experiment;

import java.io.Serializable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.armagraph.BadInputException;
import org.armagraph.codec.block.Block;
import org.armagraph.codec.block.BlockKey;
import org.armagraph.codec.block.ValueType;
import org.armagraph.linalg.SplitMix;
import org.armagraph.table.Layout;
import org.armagraph.table.TableFormat;
import org.armagraph.table.TimeType;
import org.armagraph.table.write.BlockTable;
import scala.Tuple2;

/**
 * Generated hourly air temperatures, in tenths of a degree: a yearly and a daily cycle, weather that is random in time
 * and smooth in space, local noise, outages of many hours and single dropouts. A reading depends only on the seed, its
 * sensor and its hour, so any span can be generated apart from the others, in any task.
 */
public final class SensorNetwork implements Serializable {
    private static final long HOUR = TimeUnit.HOURS.toMicros(1);
    private static final long EPOCH = Instant.parse("2024-01-01T00:00:00Z").getEpochSecond() * 1_000_000;
    private static final int MAX_SENSORS = 1_000_000;
    private static final int BLOCK_CELLS = 1 << 20;
    private static final int WAVES = 12;
    private static final int OUTAGE_HOURS = 18;

    /** The numbers of the independent random streams. Plane wave k of the weather has stream {@code WAVE + k}. */
    private static final int EAST = 0, NORTH = 1, SITE = 2, LOCAL = 3, NOISE = 4, OUTAGE = 5, DROPOUT = 6, WAVE = 7;

    private final int sensors;
    private final double gaps;
    private final long seed;

    /** A network in which about the fraction {@code gaps} of the readings is missing. */
    public SensorNetwork(int sensors, double gaps, long seed) {
        if (sensors < 1 || sensors > MAX_SENSORS) {
            throw new BadInputException("--sensors is " + sensors + ". Give 1 to " + MAX_SENSORS + ".");
        }
        if (!(gaps >= 0 && gaps < 1)) {
            throw new BadInputException("--gaps is " + gaps + ". Give a fraction from 0 to below 1.");
        }
        this.sensors = sensors;
        this.gaps = gaps;
        this.seed = seed;
    }

    public List<String> ids() {
        String pattern = "s%0" + Integer.toString(sensors).length() + "d";
        return IntStream.rangeClosed(1, sensors)
                .mapToObj(number -> String.format(Locale.ROOT, pattern, number))
                .toList();
    }

    /** The sensors' places as a nodes file. */
    public String nodesCsv() {
        StringBuilder text = new StringBuilder("node,lat,lon\n");
        List<String> ids = ids();
        for (int sensor = 0; sensor < sensors; sensor++) {
            text.append(
                    String.format(Locale.ROOT, "%s,%.4f,%.4f\n", ids.get(sensor), latitude(sensor), longitude(sensor)));
        }
        return text.toString();
    }

    /** The region grows with the network, so that sensors stay about 20 km apart, up to the size of a continent. */
    private double side() {
        return Math.min(40, 0.2 * Math.sqrt(sensors));
    }

    private double latitude(int sensor) {
        return 47 + side() * (uniform(NORTH, sensor, 0) - 0.5);
    }

    private double longitude(int sensor) {
        return 8 + 1.5 * side() * (uniform(EAST, sensor, 0) - 0.5);
    }

    /** The readings of {@code hours} hours, from {@code first} hours after the start of 2024. */
    public BlockTable table(SparkSession spark, long first, long hours, Layout layout) {
        if (first < 0 || hours < 1 || hours > 50_000_000 - first) {
            throw new BadInputException("--start and --steps must name at least one of the hours 0 to 50000000.");
        }
        int span = Math.max(1, BLOCK_CELLS / sensors);
        int spans = Math.toIntExact((hours + span - 1) / span);
        JavaPairRDD<BlockKey, Block> blocks = JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(new ArrayList<>(IntStream.range(0, spans).boxed().toList()), (spans + 7) / 8)
                .mapToPair(index -> {
                    long offset = (long) index * span;
                    return new Tuple2<>(
                            new BlockKey(index, 0),
                            block(first + offset, (int) Math.min(span, hours - offset), layout));
                });
        TableFormat format = TableFormat.of(layout, TimeType.INSTANT, ValueType.DOUBLE);
        return BlockTable.ofBlocks(
                spark, format, ids(), List.of(IntStream.range(0, sensors).toArray()), spans, blocks);
    }

    private Block block(long first, int steps, Layout layout) {
        Block block = new Block(
                LongStream.range(first, first + steps)
                        .map(hour -> EPOCH + hour * HOUR)
                        .toArray(),
                sensors);
        // The weather is Σₖ cₖ(t) cos φₖ + sₖ(t) sin φₖ. The phase φₖ is linear in the position, and cₖ and sₖ are
        // smooth noise.
        double[][] amplitudes = new double[2 * WAVES][steps];
        double[] season = new double[steps];
        for (int t = 0; t < steps; t++) {
            season[t] = -StrictMath.cos(2 * Math.PI * (first + t - 400) / 8766);
            for (int part = 0; part < 2 * WAVES; part++) {
                int wave = part / 2;
                amplitudes[part][t] =
                        4.5 / (1 + wave) * valueNoise(WAVE + wave, part % 2, (first + t) * (1 + wave) / 40.0);
            }
        }
        double[] weather = new double[steps];
        double[] day = new double[24];
        for (int sensor = 0; sensor < sensors; sensor++) {
            double latitude = latitude(sensor);
            double longitude = longitude(sensor);
            for (int hour = 0; hour < day.length; hour++) {
                day[hour] = (2 + 2 * uniform(SITE, sensor, 1))
                        * StrictMath.cos(Math.PI / 12 * (hour - 14 + longitude / 15));
            }
            double climate = 42 - 0.6 * latitude - 5 * uniform(SITE, sensor, 0);
            for (int t = 0; t < steps; t++) {
                weather[t] = climate + 9 * season[t] + (1 + 0.4 * season[t]) * day[(int) ((first + t) % 24)];
            }
            for (int wave = 0; wave < WAVES; wave++) {
                double phase = 0.3
                        * (1 + wave)
                        * (latitude * StrictMath.cos(2.4 * wave) + longitude * StrictMath.sin(2.4 * wave));
                addScaled(weather, StrictMath.cos(phase), amplitudes[2 * wave]);
                addScaled(weather, StrictMath.sin(phase), amplitudes[2 * wave + 1]);
            }
            for (int t = 0; t < steps; t++) {
                long hour = first + t;
                if (uniform(OUTAGE, sensor, (hour + sensor) / OUTAGE_HOURS) < 0.8 * gaps
                        || uniform(DROPOUT, sensor, hour) < 0.2 * gaps) {
                    block.states()[block.cell(sensor, t)] = layout == Layout.WIDE ? Block.NULL : Block.ABSENT;
                } else {
                    double local = 0.5 * valueNoise(LOCAL, sensor, (hour + sensor) / 5.0)
                            + 0.3 * (uniform(NOISE, sensor, hour) - 0.5);
                    block.set(block.cell(sensor, t), Math.round(10 * (weather[t] + local)) / 10.0);
                }
            }
        }
        return block;
    }

    private static void addScaled(double[] sums, double weight, double[] terms) {
        for (int t = 0; t < sums.length; t++) {
            sums[t] += weight * terms[t];
        }
    }

    /** Value noise: random values from -1 to 1 at the whole numbers, joined by the smoothstep 3u² − 2u³. */
    private double valueNoise(int stream, int index, double position) {
        long whole = (long) position;
        double part = position - whole;
        double before = uniform(stream, index, whole);
        return 2 * (before + part * part * (3 - 2 * part) * (uniform(stream, index, whole + 1) - before)) - 1;
    }

    private double uniform(int stream, int index, long position) {
        return (SplitMix.mix(SplitMix.mix(seed + ((long) stream << 52) + ((long) index << 28)) + position) >>> 11)
                * 0x1p-53;
    }
}
