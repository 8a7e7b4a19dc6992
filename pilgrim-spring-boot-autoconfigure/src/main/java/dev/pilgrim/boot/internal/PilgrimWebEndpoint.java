package dev.pilgrim.boot.internal;

import static java.util.Objects.requireNonNull;

import dev.pilgrim.api.ScriptDetail;
import dev.pilgrim.api.ScriptStatus;
import dev.pilgrim.api.Status;
import dev.pilgrim.commands.NextStepWording;
import dev.pilgrim.tools.StatusPage;
import java.util.List;
import java.util.Map;
import org.springframework.boot.actuate.endpoint.SecurityContext;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.EndpointWebExtension;
import org.springframework.core.env.Environment;

/** Extends the endpoint over HTTP with a page for browsers, and with the details of each script. */
@EndpointWebExtension(endpoint = PilgrimEndpoint.class)
public final class PilgrimWebEndpoint {
    private final CachingStatusReader reader;
    private final SqlVisibility sql;
    private final Environment environment;

    PilgrimWebEndpoint(CachingStatusReader reader, Environment environment) {
        this.environment = environment;
        this.reader = reader;
        this.sql = SqlVisibility.of(environment);
    }

    @ReadOperation
    public WebEndpointResponse<Map<String, Object>> status() {
        List<StatusReading> readings = reader.now();
        return new WebEndpointResponse<>(reader.document(readings), httpStatus(readings));
    }

    @ReadOperation(produces = "text/html")
    public WebEndpointResponse<String> page(SecurityContext security) {
        List<StatusReading> readings = reader.now();
        StatusPage page = new StatusPage(
                environment.getProperty("spring.application.name", ""),
                NextStepWording.ofApplication(CommandStart.validatesOnly(environment)));
        for (StatusReading reading : readings) {
            Status status = reading.status();
            if (status == null) {
                page.addUnavailable(reading.title(), requireNonNull(reading.failure()));
            } else {
                List<String> shown = sql.isShown(security) ? StatusPage.scriptsWithDetail(status) : List.of();
                page.add(reading.title(), status, reading.pilgrim().details(shown));
            }
        }
        return new WebEndpointResponse<>(page.toHtml(), httpStatus(readings));
    }

    /** Returns one script's details. The path is the script's id, after the names of its target and schema, if any. */
    @ReadOperation
    public WebEndpointResponse<Map<String, Object>> script(
            SecurityContext security, @Selector(match = Selector.Match.ALL_REMAINING) String... path) {
        String wanted = String.join("/", path);
        List<StatusReading> readings = reader.now();
        for (StatusReading reading : readings) {
            String prefix = reading.title().equals(Target.DEFAULT) ? "" : reading.title() + "/";
            Status status = reading.status();
            for (ScriptStatus script : status == null ? List.<ScriptStatus>of() : status.scripts()) {
                if (wanted.equals(prefix + script.script())) {
                    ScriptDetail detail =
                            reading.pilgrim().details(List.of(script.script())).get(0);
                    return new WebEndpointResponse<>(detail.toMap(sql.isShown(security)));
                }
            }
        }
        return httpStatus(readings) == WebEndpointResponse.STATUS_OK
                ? new WebEndpointResponse<>(
                        Map.of("error", "There is no such script."), WebEndpointResponse.STATUS_NOT_FOUND)
                : new WebEndpointResponse<>(reader.document(readings), httpStatus(readings));
    }

    private static int httpStatus(List<StatusReading> readings) {
        boolean unavailable = readings.stream().anyMatch(reading -> reading.status() == null);
        return unavailable ? WebEndpointResponse.STATUS_SERVICE_UNAVAILABLE : WebEndpointResponse.STATUS_OK;
    }
}
