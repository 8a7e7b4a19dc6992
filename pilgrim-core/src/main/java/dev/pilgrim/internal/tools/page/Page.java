package dev.pilgrim.internal.tools.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.pilgrim.internal.message.Phrase;
import dev.pilgrim.internal.plan.status.MigrationStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;

/** Renders the status page: the worst verdict at the top, then a section for each database. */
public final class Page {
    private Page() {}

    /** Returns the page's HTML in pieces, to be written one after another. */
    public static List<String> of(String application, List<PageSection> sections, UnaryOperator<String> phrasing) {
        String name = application.isEmpty() ? "Pilgrim" : application + " - Pilgrim";
        List<PageSection> worstFirst = sections.stream()
                .sorted(Comparator.comparingInt(section -> section.rank))
                .toList();
        PageSection worst =
                worstFirst.isEmpty() ? PageSection.of("", MigrationStatus.empty(), List.of()) : worstFirst.get(0);
        Html html = new Html()
                .add("""
                        <!DOCTYPE html>
                        <html lang="en"><head><meta charset="utf-8">
                        <meta name="viewport" content="width=device-width, initial-scale=1">
                        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
                        <link rel="icon" href="data:,"><title>{}: {}</title><style>""", name, worst.headline)
                .add(style())
                .add(
                        "</style></head><body><main>\n<header class=\"{}\"><p class=\"brand\">{}</p><h1>{}</h1>",
                        worst.tone,
                        name,
                        worst.headline);
        if (sections.size() > 1) {
            long unwell = sections.stream()
                    .filter(section -> !section.tone.equals("good"))
                    .count();
            html.add("<p>{} of {} need attention.</p>", unwell, sections.size());
        }
        html.add("<p id=\"next\">{}</p></header>\n", Html.prose(worded(worst.nextStep, phrasing)));
        for (PageSection section : worstFirst) {
            if (sections.size() == 1) {
                html.add("{}", section.body);
            } else {
                html.add(
                                section == worst && !worst.tone.equals("good")
                                        ? "<details class=\"part\" open>"
                                        : "<details class=\"part\">")
                        .add(
                                "<summary><b>{}</b> <span class=\"tag {}\">{}</span></summary>",
                                section.title,
                                section.tone,
                                section.headline)
                        .add("<p>{}</p>{}</details>\n", Html.prose(worded(section.nextStep, phrasing)), section.body);
            }
        }
        return html.add("</main></body></html>\n").pieces();
    }

    private static String style() {
        try (InputStream in = Page.class.getResourceAsStream("page.css")) {
            return new String(requireNonNull(in).readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Returns the text of the next step. A {@code Phrase.Wording}, which Pilgrim's own front ends pass, gets each
     * command as structured data. A user's function gets the plain text.
     */
    private static String worded(Phrase nextStep, UnaryOperator<String> phrasing) {
        return phrasing instanceof Phrase.Wording wording ? nextStep.in(wording) : phrasing.apply(nextStep.toString());
    }
}
