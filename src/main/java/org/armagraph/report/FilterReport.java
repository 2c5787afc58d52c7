package org.armagraph.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.armagraph.BadInputException;
import org.armagraph.design.ArmaFilter;
import org.armagraph.design.FrequencyDomain;
import org.armagraph.design.Response;
import org.armagraph.filter.Costs;
import org.armagraph.graph.Shift;
import org.armagraph.report.Plot.Scale;
import org.armagraph.report.Plot.Style;
import org.jspecify.annotations.Nullable;

/** The page of a filter: its response beside the wanted one, the error, and its poles and zeros. */
public final class FilterReport {
    private static final int POINTS = 1200;

    /** Roots further from the domain than this many radii would squeeze the rest into a corner. */
    private static final double NEARBY = 2;

    /** Finding the zeros takes time cubic in the order. */
    private static final int MAX_ZEROS = 200;

    private FilterReport() {}

    /** The page for a filter's JSON, whose source has the given name. */
    public static String html(String name, String json) {
        ArmaFilter filter = ArmaFilter.fromJson(json, name);
        JsonNode design = tree(json);
        FrequencyDomain designed = filter.domain();
        FrequencyDomain domain =
                designed == null ? FrequencyDomain.interval(Shift.Kind.NORMALIZED_LAPLACIAN, 0, 2) : designed;
        Page page = new Page("filter", name)
                .fact("Filter", filter.toString())
                .fact("Shift", designed == null ? "not stated" : domain.kind().toString());
        for (String[] fact : new String[][] {
            {"response", "Response"},
            {"method", "Method"},
            {"rnmse", "RNMSE as designed"},
            {"rnmseBetween", "RNMSE between points"}
        }) {
            JsonNode value = design.path(fact[0]);
            if (value.isValueNode()) {
                page.fact(fact[1], value.isNumber() ? Page.number(value.asDouble()) : value.asText());
            }
        }
        responses(page, filter, domain, wanted(design));
        roots(page, filter, domain);
        List<List<String>> rows = new ArrayList<>(List.of(List.of("k", "a", "b")));
        for (int k = 0; k <= Math.max(filter.p(), filter.q()); k++) {
            rows.add(List.of(
                    String.valueOf(k),
                    k > filter.p() ? "" : String.valueOf(filter.a()[k]),
                    k > filter.q() ? "" : String.valueOf(filter.b()[k])));
        }
        return page.table(
                        "Coefficients",
                        "In the " + (filter.basis().isChebyshev() ? "Chebyshev" : "monomial") + " basis. Cost: "
                                + Costs.describe(filter, domain) + ".",
                        rows)
                .html();
    }

    private static JsonNode tree(String json) {
        try {
            return new ObjectMapper().readTree(json);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException("the filter has just been read from this text", e);
        }
    }

    /** The response that was asked for, if the file names one. A table is not stored with its filter. */
    private static @Nullable Response wanted(JsonNode design) {
        try {
            Response response = Response.parse(design.path("response").asText());
            double transition = design.path("transition").asDouble();
            return transition > 0 ? response.transition(transition) : response;
        } catch (BadInputException unnamed) {
            return null;
        }
    }

    private static void responses(Page page, ArmaFilter filter, FrequencyDomain domain, @Nullable Response wanted) {
        Complex[] line = IntStream.rangeClosed(0, POINTS)
                .mapToObj(i -> new Complex(domain.lower() + 2 * (domain.radius() * i / POINTS)))
                .toArray(Complex[]::new);
        double[] lambda = each(line, Complex::getReal);
        Plot response = new Plot("eigenvalue λ", Scale.LINEAR, "response", Scale.LINEAR);
        if (wanted != null) {
            response.add(
                    "wanted",
                    Style.BACKDROP,
                    lambda,
                    each(line, z -> wanted.at(domain.kind(), z).getReal()));
        }
        response.add(filter.toString(), Style.LINE, lambda, each(line, z -> filter.at(z.getReal())));
        page.plot(
                "Response",
                domain.isDisc() ? "Along the real axis of " + domain + "." : "On " + domain + ".",
                response);
        ToDoubleFunction<Complex> size = z -> filter.at(z)
                .subtract(wanted == null ? Complex.ZERO : wanted.at(domain.kind(), z))
                .abs();
        String what = wanted == null ? "|response|" : "|response − wanted|";
        Plot error = new Plot(domain.isDisc() ? "real part of λ" : "eigenvalue λ", Scale.LINEAR, what, Scale.LOG)
                .add("on the real axis", Style.LINE, lambda, each(line, size));
        if (domain.isDisc()) {
            Complex[] circle = circle(domain, Math.PI);
            error.add("on the rim", Style.LINE, each(circle, Complex::getReal), each(circle, size));
        }
        page.plot(wanted == null ? "Gain" : "Error", "Between the design's points as well as on them.", error);
    }

    private static void roots(Page page, ArmaFilter filter, FrequencyDomain domain) {
        Complex[] outline = domain.isDisc()
                ? circle(domain, 2 * Math.PI)
                : new Complex[] {new Complex(domain.lower()), new Complex(domain.upper())};
        Plot plot = new Plot("real part", Scale.LINEAR, "imaginary part", Scale.LINEAR)
                .add(
                        "eigenvalues",
                        Style.BACKDROP,
                        each(outline, Complex::getReal),
                        each(outline, Complex::getImaginary));
        Complex[][] roots = {filter.q() <= MAX_ZEROS ? filter.zeros() : new Complex[0], filter.poles()};
        int hidden = filter.q() <= MAX_ZEROS ? 0 : filter.q();
        for (int kind = 0; kind < 2; kind++) {
            Complex[] near = Arrays.stream(roots[kind])
                    .filter(root -> domain.distance(root) < NEARBY)
                    .toArray(Complex[]::new);
            hidden += roots[kind].length - near.length;
            plot.add(
                    kind == 0 ? "zeros" : "poles",
                    kind == 0 ? Style.RINGS : Style.CROSSES,
                    each(near, Complex::getReal),
                    each(near, Complex::getImaginary));
        }
        page.plot(
                "Poles and zeros",
                filter.poleOn(domain)
                                .map(pole -> "The pole at " + FrequencyDomain.brief(pole)
                                        + " lies among the possible eigenvalues.")
                                .orElse("No pole lies among the possible eigenvalues.")
                        + (hidden == 0 ? "" : " Roots not shown: " + hidden + "."),
                plot.undistorted());
    }

    /** The disc's boundary, from the angle 0 to {@code angle}. */
    private static Complex[] circle(FrequencyDomain disc, double angle) {
        return IntStream.rangeClosed(0, POINTS)
                .mapToObj(i -> ComplexUtils.polar2Complex(disc.radius(), angle * i / POINTS)
                        .add(disc.center()))
                .toArray(Complex[]::new);
    }

    private static double[] each(Complex[] points, ToDoubleFunction<Complex> value) {
        return Arrays.stream(points).mapToDouble(value).toArray();
    }
}
