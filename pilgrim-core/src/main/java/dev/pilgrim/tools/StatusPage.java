package dev.pilgrim.tools;

import dev.pilgrim.api.PilgrimException;
import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.ScriptState;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.api.WorkProgress;
import dev.pilgrim.internal.tools.page.Page;
import dev.pilgrim.internal.tools.page.PageSection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The status as one HTML page that needs nothing else: no script, and no request to anywhere. */
public final class StatusPage {
    private final List<PageSection> sections = new ArrayList<>();
    private final String application;
    private final UnaryOperator<String> nextSteps;

    /** Creates a page without a database. */
    public StatusPage() {
        this("", UnaryOperator.identity());
    }

    /** Creates a page that names its application, and passes each next step through a function, to word it for that application. */
    public StatusPage(String application, UnaryOperator<String> nextSteps) {
        this.application = application;
        this.nextSteps = nextSteps;
    }

    /** Returns the ids of the scripts whose details the page shows: the first of those that failed or drifted. */
    public static List<String> scriptsWithDetail(Status status) {
        return status.scripts().stream()
                .filter(script -> script.state() == ScriptState.FAILED
                        || script.state() == ScriptState.DRIFTED
                        || (script.progress() != null && script.progress().activity() == WorkProgress.Activity.FAILED))
                .map(ScriptStatus::script)
                .limit(50)
                .toList();
    }

    /** Adds a database. SQL shows only for the scripts whose details are given. */
    public StatusPage add(String title, Status status, List<ScriptDetail> details) {
        sections.add(PageSection.of(title, status, details));
        return this;
    }

    /** Adds a database that could not be read. */
    public StatusPage addUnavailable(String title, PilgrimException failure) {
        sections.add(PageSection.unavailable(title, failure));
        return this;
    }

    /** Returns the page. */
    public String toHtml() {
        return String.join("", Page.of(application, sections, nextSteps));
    }

    /** Writes the page, with half the memory that {@link #toHtml} needs. */
    public void writeHtml(Appendable out) throws IOException {
        for (String piece : Page.of(application, sections, nextSteps)) {
            out.append(piece);
        }
    }
}
