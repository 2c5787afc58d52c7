package org.armagraph.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.armagraph.cli.Main;
import org.armagraph.cli.flags.ReadFlags;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** A new user's way through a file: {@code inspect}, and then the flags that it proposes. The values are invented. */
class ProposedFlagsTest {
    private static final Pattern WORD = Pattern.compile("'([^']*)'|(\\S+)");

    private static List<String> words(String line) {
        return WORD.matcher(line)
                .results()
                .map(word -> Objects.requireNonNullElse(word.group(1), word.group(2)))
                .toList();
    }

    private static String inspect(String file, String flags, int status) {
        List<String> args =
                new ArrayList<>(List.of("inspect", "--input", path(file).toString()));
        args.addAll(words(flags));
        StringWriter text = new StringWriter();
        PrintWriter out = new PrintWriter(text);
        assertThat(Main.run(args.toArray(String[]::new), out, out))
                .as(text::toString)
                .isEqualTo(status);
        return text.toString();
    }

    private static Path path(String file) {
        return LocalTable.INPUTS.resolve(file.contains("/") ? file : "kinds/" + file);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', nullValues = "null", textBlock = """
            logger-with-times-of-extremes.dat | --node-from-file | 24 | 2024-03-01T01:00:00 logger-with-times-of-extremes WS_ms_TMx=2024-03-01 00:12:05
            logger-with-events.csv | --time-format month-first --node-from-file | 30 | 2023-06-14T11:00:00 logger-with-events Intensity, lum/ft² (LGR S/N: 20412345, SEN S/N: 20412345)=1024
            gauge-with-zone-codes.rdb | --node-column site_no,tz_cd | 28 | 2023-11-05T01:30:00 01646500-EST 69928_00060=1550
            compact-hours.txt | "" | 12 | 2023-01-01T01:00:00 433 TT_TU=15.3
            compact-hours-and-minutes.txt | --time-column MESS_DATUM --time-format yyyyMMddHH:mm | 12 | 2023-01-01T01:09:00 183 ZENIT=144.27
            compact-hours-beside-t.csv | --node-column NUM_POSTE | 32 | 2023-01-01T01:00:00 01027003 T=14.1
            annotated-export.csv | --value-column all --node-column host,_field | 32 | 2024-01-01T00:00:10Z web1-usage_system _value=2.25
            metric-labels.csv | --value-column all --node-column __name__,instance | 16 | 2024-01-01T00:00:00.781Z node_load1-10.0.0.2:9100 value=1.07
            parameters-with-units.csv | --value-column all --node-column location,parameter | 32 | 2023-05-01T07:00:00Z Del Norte-2178-o3 units=ppm
            begin-and-end.csv | --time-column DatetimeBegin | 33 | 2021-12-31T23:00:00Z STA.09.TAB Concentration=30.1
            repeated-names.csv | --node-from-file | 18 | 2023-01-14T01:00:00 repeated-names status_=R
            headerless-many-columns.dat | --columns date,time,node,c4,c5,c6,c7,c8,c9 --time-format month-first --node-column node,c6 | 21 | 2024-03-14T01:00:00 000010102-PM2.5 c8=4.2
            headerless-numeric-ids.txt | --columns time,node,c3,c4,c5,c6,c7,c8,c9,c10,c11,c12 | 30 | 2023-01-13T00:05:00 400001 c12=71
            ./ghcn-by-year.csv | --columns node,time,variable,value,c5,c6,c7,c8 --value-column all --node-column node,variable | 56 | 2023-01-02 XXA00000002-TMAX value=131
            below-limit.csv | --text-column 'Spd of Max Gust (km/h)' | 36 | 2023-01-01 TORONTO CITY Spd of Max Gust (km/h)=<31
            described-id.csv | "" | 21 | 2019-01-02 066062 Rainfall amount (millimetres)=12.4
            abbreviated-id.csv | "" | 8 | 2012-10-12T00:30:00 MAC000003 KWH/hh (per half hour)=0.17
            short-rows.csv | --node-from-file --pad-rows | 12 | 2023-01-02T06:00:00 short-rows Lufttemperatur=5
            site-above-header.csv | "" | 15 | 2024-01-01T01:00:00 rain (mm)=0.1
            properties-above-header.csv | "" | 6 | 2023-01-01T02:00:00Z TEMPERATURA DO AR (°C)=18.7
            colon-before-hour.csv | "" | 15 | 2020-01-01T10:10:00 T2m=4.11
            dotted-clock.csv | "" | 12 | 2004-03-10T19:00:00 RH=47.7
            one-letter-meridiem.txt | --node-from-file --missing=--- | 15 | 2023-06-14T13:00:00 one-letter-meridiem Dir=W
            states.csv | --missing unavailable --missing unknown | 5 | 2024-02-01T00:14:02.007Z sensor.kitchen_temp=21.2
            value-and-code.csv | "" | 12 | 2023-01-01T01:51:00 72503014732 TMP=-0011,5
            flattened-grid.csv | --node-column lat,lon | 40 | 2024-01-02 50.25--1.0 t2m=6.5
            levels-named-t.csv | "" | 12 | 2024-03-31T01:00:00 n-a=3
            binary/levels.xlsx | "" | 8 | 2024-03-14T01:00:00 n-q=7
            binary/merged.xlsx | --variable-column layer | 8 | 2024-03-14T01:00:00 8 deep=7.5
            binary/extras.nc | --value-column all | 12 | 2024-03-15T00:00:00Z north flag=b
            """)
    void theProposedFlagsReadEveryCell(String file, String flags, int cells, String known) {
        String proposed =
                inspect(file, "", 0).replaceFirst("(?s).*armagraph compress --input \\S+ (.*)--max-error.*", "$1");
        assertThat(proposed.strip()).isEqualTo(flags);
        LocalTable table = read(file, flags);
        assertThat(table.cells()).hasSize(cells).contains(known);
        assertThat(table.note()).doesNotContainPattern("not stored: ('column \\d', )?'(?!column)");
    }

    private static LocalTable read(String file, String flags) {
        ReadOptions options = CommandLine.populateCommand(
                        new ReadFlags(), words(flags).toArray(String[]::new))
                .options();
        LocalTable table = LocalTable.read(path(file), options);
        assertThat(LocalTable.read(path(file), options, 40).cells()).isEqualTo(table.cells());
        return table;
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            question-marks.txt | --decimal point | --decimal point --missing ? | 2006-12-16T17:24:00 Voltage=234.84
            intervals.csv | --pad-rows | --pad-rows --node-from-file --missing n/e | 2023-01-01T01:00:00 intervals Day-ahead Price [EUR/MWh]=-1.07
            gauges-with-own-headers.rdb | --where | --where agency_cd=USGS | 2023-01-02 01638500 68478_00060_00003=6950
            aligned-with-remarks.txt | --pad-rows | --header-line 5 --columns yyyy,mm,a,b,c,d,sun,note --pad-rows --node-from-file --missing=--- --text-column b,sun | 2023-01-01 aligned-with-remarks note=Provisional
            """)
    void whatOnlyTheUserCanSettleIsRefusedWithItsFlag(String file, String named, String flags, String known) {
        assertThat(inspect(file, "", 2)).contains(named);
        assertThat(read(file, flags).cells()).contains(known);
    }

    @Test
    void theOrderOfADateIsNeverGuessed(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("short.csv"), "date,a\n06/07/23,1\n06/08/23,2\n");
        assertThat(inspect(file.toString(), "", 2)).contains("day-first, month-first or year-first");
    }

    @Test
    void aColumnOfClocksThatTellsRowsApartJoinsTheTime(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("a.csv"), "date,node,at,a,b\n2024-01-01,n,06:00,1,2\n2024-01-01,n,07:00,3,4\n");
        assertThat(inspect(file.toString(), "", 0)).contains("--time-column date,at --max-error");
    }

    @Test
    void thePromiseNamesAllThatIsLeftOut() {
        assertThat(inspect("./toa5.dat", "", 0)).contains("without loss, except for 'RECORD'; 3 lines above the data:");
        assertThat(inspect("binary/gauges.xlsx", "", 0)).contains("the sheets 'About', 'Nodes':");
        assertThat(inspect("./same-second.csv", "", 0)).contains("once a flag settles the duplicates:");
        assertThat(inspect("wrapped.json", "", 2)).contains("jq -c '.results[]'");
    }

    @Test
    void aKeyOfTheRowsIsNoNode(@TempDir Path folder) throws IOException {
        StringBuilder rows = new StringBuilder("id,time,probe,value\n");
        for (int row = 0; row < 8; row++) {
            rows.append(row + "," + row / 2 + "," + (row % 2 == 0 ? "a" : "b") + "," + row + ".5\n");
        }
        assertThat(inspect(Files.writeString(folder.resolve("a.csv"), rows).toString(), "", 0))
                .contains("an id of its own in 'id'", " --value-column all --node-column probe --max-error");
    }

    @Test
    void hoursAndMinutesInDigitsJoinTheirDate(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("a.csv"), "date,time,a\n20240101,930,1\n20240102,930,2\n");
        assertThat(inspect(file.toString(), "", 0)).contains("--time-column date,time --max-error");
    }
}
