package org.armagraph.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Small files in the shapes that publishers and loggers give out. */
class PublishedShapesTest extends TextFixture {
    @Test
    void aColumnThatIsNotStoredIsNamed() throws IOException {
        assertThat(read("extra-column.csv", DEFAULTS).note()).contains("warning", "'humidity'", "--value-column all");
        LocalTable all = read("extra-column.csv", DEFAULTS.valueColumn("all"));
        assertThat(all.cells()).contains("2024-01-02 b humidity=71").hasSize(8);
        assertThat(all.note()).doesNotContain("warning");
        assertThat(read(text(",time,a,notes\n0,1,2,x\n"), DEFAULTS).note()).contains("'column 1', 'notes'");
    }

    @Test
    void namesInBracketsAreNodes() throws IOException {
        assertThat(read("bracket-names.csv", DEFAULTS).cells()).hasSize(6).contains("2024-01-02 [1]=1.6");
        assertThat(read(text("\"('value', 's00')\",time\n1.5,7\n"), DEFAULTS).nodes())
                .containsExactly("('value', 's00')");
    }

    @Test
    void quotesMayBeEscapedAsSparkDoes() throws IOException {
        assertThat(read("backslash-quote.csv", DEFAULTS).nodes()).containsExactly("pipe 6\" north");
        Path file = text("""
                time,node,value
                1,"6\\"",1
                1,"C:\\dir\\",1
                1,"\\"a\\",b\\\\",1
                1,"c\\""d",1
                """);
        assertThat(read(file, DEFAULTS).nodes()).containsExactlyInAnyOrder("6\"", "C:\\dir\\", "\"a\",b\\", "c\\\"d");
    }

    @Test
    void aFileForEachLoggerIsNotMergedInSilence() throws IOException {
        assertThat(read("per-logger-offset", DEFAULTS).note()).contains("warning", "--node-from-file");
        LocalTable loggers = read("per-logger-offset", DEFAULTS.nodeFromFile());
        assertThat(loggers.nodes()).containsExactly("creek", "pond");
        assertThat(loggers.cells()).contains("2023-06-01T00:00:07 pond=10.5");
        Files.writeString(folder.resolve("part-00000.csv"), "time,a\n1,1\n3,1\n5,1\n");
        Files.writeString(folder.resolve("part-00001.csv"), "time,a\n2,1\n4,1\n");
        Files.writeString(folder.resolve("june.csv"), "time,a\n11,1\n15,1\n");
        Files.writeString(folder.resolve("july.csv"), "time,a\n15,1\n19,1\n");
        assertThat(read(folder, DEFAULTS).note()).doesNotContain("warning");
    }

    @Test
    void realDatesBeatAColumnNamedT() throws IOException {
        assertThat(read(text("YY,MM,DD,T\n2024,1,2,7\n"), DEFAULTS).cells()).containsExactly("2024-01-02 T=7");
        assertThat(read(text("step,meter_total\n1,20240102030405\n"), DEFAULTS).cells())
                .containsExactly("1 meter_total=20240102030405");
        LocalTable table = read("t-is-temperature.csv", DEFAULTS.valueColumn("RH"));
        assertThat(table.cells()).contains("2023-03-01 north=90");
        assertThat(types(read("t-is-temperature.csv", DEFAULTS))).containsExactly("T int", "RH int");
    }

    @Test
    void aTimeMayBeInSeveralColumns() throws IOException {
        assertThat(read("split-ymd-one-month.csv", DEFAULTS).cells()).contains("2022-05-01 Eastgate=21.5");
        assertThat(read("buoy-stdmet.txt", DEFAULTS).cells())
                .contains("2023-07-02T01:00:00 WTMP=15.2", "2023-07-02T00:50:00 WTMP=")
                .hasSize(12);
        Map<String, String> forms = Map.of(
                "date,hour,a\n2023-12-31,24,1\n", "2024-01-01T00:00:00",
                "Date,Hour,a\n20231231,0100,1\n", "2023-12-31T01:00:00",
                "year,month,day,time,a\n2023,12,31,6:30,1\n", "2023-12-31T06:30:00",
                "YEAR,DOY,HHMM,a\n2024,60,30,1\n", "2024-02-29T00:30:00",
                "Jahr,Monat,a\n2024,2,1\n", "2024-02-01",
                "day,month,year,hour,min,sec,a\n3.0,2,2024,4,5,6.5,1\n", "2024-02-03T04:05:06.500");
        for (Map.Entry<String, String> form : forms.entrySet()) {
            assertThat(read(text(form.getKey()), DEFAULTS).cells()).containsExactly(form.getValue() + " a=1");
        }
        assertThat(read(
                                text("p,q,r,a\n98,2,3,1\n"),
                                DEFAULTS.timeColumn("p,q,r").timeFormat("year-first"))
                        .cells())
                .containsExactly("1998-02-03 a=1");
        assertRefused(text("YY,MM,DD,a\n98,2,3,1\n"), DEFAULTS, "line 2", "--time-format year-first");
        assertRefused(text("year,month,day,a\n2023,2,30,1\n"), DEFAULTS, "line 2: '2023-02-30' is not a valid");
    }

    @Test
    void partsOfTheTimeComeBackWhenAllColumnsAreTaken() {
        TableFormat format =
                read("split-ymd-one-month.csv", DEFAULTS.valueColumn("all")).format();
        assertThat(format.columns(List.of())).containsExactly("year", "month", "day", "station", "value");
        assertThat(format.timeParts()).containsExactly("year", "month", "day");
    }

    @Test
    void anIdMayBeInSeveralColumns() {
        ReadOptions options = DEFAULTS.nodeColumn("State Code,County Code,Site Num")
                .timeColumn("Date GMT,Time GMT")
                .valueColumn("Sample Measurement");
        assertThat(read("aqs-hourly.csv", options).cells()).hasSize(6).contains("2023-01-01T06:00:00 90-003-0010=4.5");
    }

    @Test
    void aFileWithoutAHeaderLosesNoRow() throws IOException {
        for (ReadOptions options :
                List.of(DEFAULTS, DEFAULTS.timeColumn("20230101").valueColumn("100"))) {
            assertRefused("ghcn-one-element.csv", options, "no header", "--columns node,time,variable,value");
        }
        assertRefused(
                text("2023 01 01 00   -11 10200\n2023 01 01 01   -12 10201\n"),
                DEFAULTS,
                "--columns year,month,day,hour,n1,n2");
        ReadOptions named = DEFAULTS.columns("node", "time", "element", "value");
        assertThat(read("ghcn-one-element.csv", named).cells()).hasSize(6).startsWith("2023-01-01 XXA00000001=100");
        assertThat(read("headerless-long.csv", DEFAULTS).cells()).hasSize(6).contains("2023-01-01T02:00:00 south=13.5");
        for (String columns : List.of("date,time,,node,value", "time,,node,value")) {
            assertThat(read("motes-headerless.txt", DEFAULTS.columns(columns.split(",")))
                            .cells())
                    .hasSize(5)
                    .startsWith("2023-02-01T00:00:16.027850 1=19.5");
        }
        assertThat(read(text("7,1.5,x,2.5\n"), DEFAULTS.columns("time", "a", "", "b"))
                        .cells())
                .containsExactly("7 a=1.5", "7 b=2.5");
    }

    @Test
    void aColumnMayNameTheVariables() throws IOException {
        LocalTable table = read("parameter-column.csv", DEFAULTS.variableColumn("parameter"));
        assertThat(table.format().variableNames()).containsExactly("no2", "pm25");
        assertThat(table.format().columns(List.of())).containsExactly("location", "datetime", "parameter", "value");
        assertThat(read("parameter-column.csv", DEFAULTS.where("parameter", "no2"))
                        .cells())
                .hasSize(4);
        assertRefused("parameter-column.csv", DEFAULTS.where("parameter", "o3"), "--where", "parameter=no2");
        assertRefused("parameter-column.csv", DEFAULTS.resample("1d"), "blended", "--variable-column parameter");
        Path sales = text("time,node,value,quantity\n1,a,2,3\n2,a,2,4\n");
        assertThat(read(sales, DEFAULTS.resample("2")).cells()).hasSize(2);
        ReadOptions ghcn = DEFAULTS.columns("node", "time", "element", "value").variableColumn("element");
        assertThat(read("ghcn-by-year.csv", ghcn).cells()).hasSize(8).contains("2023-01-02 XXA00000002 TMAX=131");
    }

    @Test
    void rowsAroundTheHeaderAreSkipped() throws IOException {
        LocalTable logger = read("toa5.dat", DEFAULTS);
        assertThat(logger.note()).contains("from line 2, data from line 5");
        for (String above : List.of("time,a\nunits,m3/s\nint,float64\n", "% time a\n% by hand\n")) {
            assertThat(read(text(above + (above.startsWith("%") ? "0 1.5\n" : "0,1.5\n")), DEFAULTS)
                            .cells())
                    .containsExactly("0 a=1.5");
        }
        assertThat(read(text("# STN,YYYYMMDD,  HH,   T\n#\n  260,20230101,  24, 148\n"), DEFAULTS)
                        .cells())
                .containsExactly("2023-01-02T00:00:00 260=148");
        assertThat(logger.nodes()).containsExactly("Soil_1", "Soil_2");
        assertThat(logger.cells()).startsWith("2023-04-01T01:00:00 Soil_1=7.1");
        assertThat(read("pandas-multiindex-numeric.csv", DEFAULTS).cells())
                .hasSize(6)
                .contains("2023-01-03 900002=13.5");
        assertThat(read(text(",value,value\nnode,a,b\ntime,,\n1,2,3\n"), DEFAULTS)
                        .cells())
                .containsExactly("1 a=2", "1 b=3");
        assertThat(read(text("# USGS\nsite\tdatetime\tflow\n15s\t20d\t14n\n0164\t2024-01-01\t7\n"), DEFAULTS)
                        .cells())
                .containsExactly("2024-01-01 0164=7");
    }

    @Test
    void rowsMayBeTheSteps() throws IOException {
        ReadOptions rows = DEFAULTS.timeFormat("rows");
        assertRefused("no-time-column.csv", DEFAULTS, "--time-format rows");
        assertThat(read("no-time-column.csv", rows).cells())
                .hasSize(12)
                .startsWith("0 900001=64.5")
                .endsWith("3 900003=59");
        assertThat(read(text("0.5,1\n2,3\n"), rows).cells()).containsExactly("0 0=0.5", "0 1=1", "1 0=2", "1 1=3");
        assertThat(read(text("node,value\na,1\nb,2\na,3\n"), rows).cells()).containsExactly("0 a=1", "0 b=2", "1 a=3");
        assertRefused(text("5,1\n2,3\n"), rows, "--header-line 1");
    }

    @Test
    void nodesMayBeRowsAndDatesColumns() throws IOException {
        assertThat(read("dates-in-columns.csv", DEFAULTS).cells()).hasSize(12).contains("2023-01-24 West=12");
        assertThat(read(text("Country,2019,2020\nChad,1,2\n"), DEFAULTS).cells())
                .containsExactly("2019 Chad=1", "2020 Chad=2");
        LocalTable totalled = read(text("place,2024-01-01,2024-01-02,Total\na,1,2,3\n"), DEFAULTS);
        assertThat(totalled.cells()).containsExactly("2024-01-01 a=1", "2024-01-02 a=2");
        assertThat(totalled.note()).contains("not stored: 'Total'");
        assertRefused(text("id,1/2/23,1/3/23\na,1,2\n"), DEFAULTS, "--time-format day-first");
    }

    @Test
    void aLastRowThatReadsAsAHeaderUnderAnotherDelimiterIsData() throws IOException {
        assertThat(read(text("node,time,value\na,1,2\nt\tu,2,3\n"), DEFAULTS).cells())
                .containsExactly("1 a=2", "2 t\tu=3");
    }

    @Test
    void joinedFilesMayRepeatTheirTitlesAndUnits() throws IOException {
        String above = "TOA5,site 7,CR1000\nTIMESTAMP,a,b\nTS,m,m\n";
        assertThat(read(text(above + "2024-01-01,1,2\n" + above + "2024-01-02,3,4\n"), DEFAULTS)
                        .cells())
                .hasSize(4)
                .endsWith("2024-01-02 b=4");
    }

    @Test
    void onlyANameThatSaysSoMakesNumbersIds() throws IOException {
        assertThat(read(text("time,north_site,kerb_site_no,valid\n1,2,3,4\n"), DEFAULTS)
                        .nodes())
                .hasSize(3);
        assertThat(read(text("time,site_no,a,b\n1,2,3,4\n"), DEFAULTS).nodes()).containsExactly("2");
        assertThat(read(text(",time,a,b\nx,1,3,4\n"), DEFAULTS.nodeColumn("column 1"))
                        .nodes())
                .containsExactly("x");
    }
}
