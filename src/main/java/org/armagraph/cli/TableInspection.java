package org.armagraph.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.armagraph.BadInputException;
import org.armagraph.Messages;
import org.armagraph.table.Catalog;
import org.armagraph.table.ReadOptions;
import org.armagraph.table.read.TablePreview;
import org.jspecify.annotations.Nullable;

/** What {@code inspect} prints for a table that is no archive. */
final class TableInspection {
    private static final int MOST_COLUMNS = 200;

    private TableInspection() {}

    /**
     * @param shown the table under the user's flags, or under the proposed ones if the user's are refused
     * @param refusal that refusal
     * @param outcome the table under the proposed flags
     * @param flags those flags, ready for a shell
     */
    private record Proposal(TablePreview shown, @Nullable String refusal, TablePreview outcome, List<String> flags) {}

    private static Proposal propose(
            ReadOptions options, List<String> given, Function<ReadOptions, TablePreview> preview) {
        FlagSearch search = new FlagSearch(given, preview);
        TablePreview asGiven = null;
        String refusal = null;
        FlagSearch.Result found;
        try {
            asGiven = preview.apply(options);
            found = search.improve(asGiven);
        } catch (BadInputException e) {
            refusal = e.getMessage();
            found = search.rescue(e);
        }
        List<String> flags = FlagSearch.forShell(search.flags(found.added()));
        return new Proposal(asGiven == null ? found.table() : asGiven, refusal, found.table(), flags);
    }

    /** @param given the reading flags of the command line, which the proposed command repeats */
    static void run(Command command, String input, ReadOptions options, List<String> given, boolean json)
            throws IOException {
        Proposal proposal = Catalog.name(input) == null
                ? propose(options, given, reading -> TablePreview.of(Command.hadoop(), input, reading))
                : SparkCommand.withSession(
                        spark -> propose(options, given, reading -> TablePreview.ofTable(spark, input, reading)));
        TablePreview table = proposal.shown;
        String compress = Stream.of(
                        List.of("armagraph compress", Messages.flag("--input", input)),
                        proposal.flags,
                        List.of("--max-error 0", Messages.flag("--output", archiveName(input))))
                .flatMap(List::stream)
                .collect(Collectors.joining(" "));
        command.summarize("table", table);
        command.summarize("compress", compress);
        if (json) {
            ObjectMapper mapper = new ObjectMapper();
            ObjectNode object = mapper.valueToTree(table);
            command.print(
                    "%s",
                    mapper.writerWithDefaultPrettyPrinter()
                            .writeValueAsString(
                                    object.put("refusal", proposal.refusal).put("compress", compress)));
            return;
        }
        if (proposal.refusal != null) {
            command.print("Without more flags it is refused: %s%n%nWith those of the command below:", proposal.refusal);
        }
        command.print("%s", table.dialect());
        command.print(
                "%n%s, from %s to %s:",
                table.whole() ? "The whole table" : "The start of the table", table.firstTime(), table.lastTime());
        printAligned(
                command,
                table.columns().stream()
                        .limit(MOST_COLUMNS)
                        .map(column -> List.of(column.name(), column.role(), column.about()))
                        .toList());
        if (table.columns().size() > MOST_COLUMNS) {
            command.print("  and %,d more, which --json lists", table.columns().size() - MOST_COLUMNS);
        }
        command.print("%nThe first values:");
        printAligned(command, table.firstValues());
        table.warnings().forEach(warning -> command.print("%n%s", warning));
        command.print("%n%s:%n  %s", promise(proposal.outcome), compress);
    }

    /** What the proposed command does. People delete the original on the strength of this, so it names what is left out. */
    private static String promise(TablePreview table) {
        List<String> lost = new ArrayList<>();
        if (!table.unstored().isEmpty()) {
            lost.add(Messages.list(table.unstored()));
        }
        lost.addAll(table.omitted());
        return (table.conflicting()
                        ? "To compress it, once a flag settles the duplicates"
                        : "To compress it without loss")
                + (lost.isEmpty() ? "" : ", except for " + String.join("; ", lost));
    }

    private static String archiveName(String input) {
        String name = input.replaceFirst("/[^/]*[*?\\[{].*|/+$", "")
                .replaceFirst("(?s).*[/:]", "")
                .replaceFirst("(?s)\\..*", "");
        return (name.matches("\\w[\\w-]*") ? name : "table") + ".arma";
    }

    private static void printAligned(Command command, List<List<String>> rows) {
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < row.size(); i++) {
                int column = i;
                int width = rows.stream()
                        .mapToInt(other -> other.get(column).length())
                        .max()
                        .orElseThrow();
                line.append("  ")
                        .append(row.get(i))
                        .append(" ".repeat(width - row.get(i).length()));
            }
            command.print("%s", Messages.printable(line.toString()).stripTrailing());
        }
    }
}
