package org.armagraph.archive;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Blocks that share a tiling and some of the archive's variables, and a model for each tile and variable.
 *
 * @param variables in the order of a stack. A variable that is not among them is absent throughout the segment
 * @param errors the error reached, measured only where the codec promises no bound
 */
public record Segment(
        StoredFile models,
        List<Member> variables,
        @Nullable Distortion errors,
        List<StoredFile> files,
        List<Span> spans)
        implements Serializable {

    /**
     * One variable of a segment.
     *
     * @param variable its number in the archive
     * @param modelBytes the part of its models that counts as payload
     * @param grid the grid that its readings were rounded to in its stored form, or empty if there is none
     */
    public record Member(int variable, long modelBytes, byte[] grid) implements Serializable {}

    /** The blocks between two times, both included. No two spans of an archive overlap. */
    public record Span(long first, long last, List<Entry> blocks) implements Serializable {}

    /**
     * Where a block is and what it holds.
     *
     * @param file an index into the segment's files
     * @param row the first of the block's rows there
     * @param sizes for each variable of the segment
     * @param statistics null if the block was written in format 1
     */
    public record Entry(
            int tile,
            int file,
            int row,
            int steps,
            List<Size> sizes,
            @Nullable BlockStatistics statistics) implements Serializable {
        /** The same block in another place. */
        Entry at(int otherFile, int otherRow) {
            return new Entry(tile, otherFile, otherRow, steps, sizes, statistics);
        }

        public int readings() {
            return sizes.stream().mapToInt(Size::readings).sum();
        }

        public int payloadBytes() {
            return sizes.stream().mapToInt(Size::payloadBytes).sum();
        }

        /** One row for each variable, after one for the block's own frame if there are several. */
        public int rows() {
            return sizes.size() == 1 ? 1 : 1 + sizes.size();
        }

        @JsonValue
        ArrayNode toJson() {
            ArrayNode json = JsonNodeFactory.instance
                    .arrayNode()
                    .add(tile)
                    .add(file)
                    .add(row)
                    .add(steps);
            sizes.forEach(size -> json.add(size.readings).add(size.payloadBytes));
            return statistics == null ? json : json.add(statistics.toJson());
        }

        @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
        static Entry of(JsonNode json) {
            JsonNode last = json.required(json.size() - 1);
            int[] numbers = IntStream.range(0, json.size() - (last.isArray() ? 1 : 0))
                    .map(at -> json.get(at).asInt())
                    .toArray();
            List<Size> sizes = IntStream.iterate(4, at -> at < numbers.length, at -> at + 2)
                    .mapToObj(at -> new Size(numbers[at], numbers[at + 1]))
                    .toList();
            BlockStatistics statistics = last.isArray() ? BlockStatistics.of(last) : null;
            if (statistics != null && statistics.variables().size() != sizes.size()) {
                throw new IllegalArgumentException("statistics of other variables than the block has");
            }
            return new Entry(numbers[0], numbers[1], numbers[2], numbers[3], sizes, statistics);
        }
    }

    /** What one variable has in one block: its finite readings or texts, and the length of their payload. */
    public record Size(int readings, int payloadBytes) implements Serializable {}

    /** The archive's numbers of its variables. */
    public List<Integer> variableNumbers() {
        return variables.stream().map(Member::variable).toList();
    }

    public Stream<BlockRef> blocks() {
        List<Integer> numbers = variableNumbers();
        return spans.stream()
                .flatMap(span -> span.blocks.stream()
                        .map(entry ->
                                new BlockRef(models, numbers, files.get(entry.file), span.first, span.last, entry)));
    }

    /** The blocks of several segments, by time and then tile. */
    public static List<BlockRef> blocks(List<Segment> segments) {
        return segments.stream()
                .flatMap(segment -> segment.blocks())
                .sorted(BlockRef.ORDER)
                .toList();
    }

    /**
     * The stored grid of each variable, by its number, from the latest of the segments that has readings of it, or else
     * from the latest that has it at all.
     */
    public static Map<Integer, byte[]> grids(List<Segment> segments) {
        Map<Integer, byte[]> grids = new TreeMap<>();
        List<Segment> inOrder = segments.stream()
                .sorted(Comparator.comparingLong(Segment::last))
                .toList();
        Stream.concat(
                        inOrder.stream().flatMap(segment -> segment.variables.stream()),
                        inOrder.stream().flatMap(Segment::withReadings))
                .forEachOrdered(member -> grids.put(member.variable, member.grid));
        return grids;
    }

    /** The variables that have readings here. The grid of any other was chosen for no data, and binds nothing. */
    private Stream<Member> withReadings() {
        return IntStream.range(0, variables.size())
                .filter(place -> spans.stream()
                        .anyMatch(span -> span.blocks.stream().anyMatch(block -> block.sizes.get(place).readings > 0)))
                .mapToObj(variables::get);
    }

    /** The segments in groups, in each of which the readings of every {@code rounded} variable are on one grid. */
    public static List<List<Segment>> byGrid(List<Segment> segments, IntPredicate rounded) {
        List<List<Segment>> groups = new ArrayList<>();
        List<Map<Integer, byte[]>> grids = new ArrayList<>();
        for (Segment segment : segments) {
            List<Member> binding = segment.withReadings()
                    .filter(member -> rounded.test(member.variable))
                    .toList();
            int group = IntStream.range(0, groups.size())
                    .filter(i -> binding.stream()
                            .allMatch(member -> Arrays.equals(
                                    member.grid, grids.get(i).getOrDefault(member.variable, member.grid))))
                    .findFirst()
                    .orElse(groups.size());
            if (group == groups.size()) {
                groups.add(new ArrayList<>());
                grids.add(new HashMap<>());
            }
            groups.get(group).add(segment);
            binding.forEach(member -> grids.get(group).put(member.variable, member.grid));
        }
        return groups;
    }

    /** The size of its files. */
    public long bytes() {
        return models.bytes() + files.stream().mapToLong(StoredFile::bytes).sum();
    }

    public long readings() {
        return blocks().mapToLong(block -> block.entry().readings()).sum();
    }

    /** The length of the longest block of each span, summed. */
    public long steps() {
        return spans.stream()
                .mapToLong(span ->
                        span.blocks.stream().mapToInt(Entry::steps).max().orElse(0))
                .sum();
    }

    public long last() {
        return spans.get(spans.size() - 1).last;
    }

    /** This segment with only some of its blocks, and only the files that hold them. */
    public Segment keeping(Predicate<BlockRef> wanted) {
        return of(models, variables, errors, blocks().filter(wanted).toList());
    }

    /** The segment that lists {@code blocks}, which come by time and then tile. */
    public static Segment of(
            StoredFile models, List<Member> variables, @Nullable Distortion errors, List<BlockRef> blocks) {
        Map<StoredFile, Integer> files = new LinkedHashMap<>();
        Map<Long, Span> spans = new TreeMap<>();
        for (BlockRef block : blocks) {
            files.putIfAbsent(block.file(), files.size());
            Entry old = block.entry();
            spans.computeIfAbsent(block.first(), first -> new Span(first, block.last(), new ArrayList<>()))
                    .blocks
                    .add(old.at(files.getOrDefault(block.file(), 0), old.row));
        }
        return new Segment(models, variables, errors, List.copyOf(files.keySet()), List.copyOf(spans.values()));
    }
}
