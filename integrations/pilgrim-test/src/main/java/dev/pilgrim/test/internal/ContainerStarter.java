package dev.pilgrim.test.internal;

import dev.pilgrim.api.SettingsException;
import java.util.ServiceLoader;
import org.testcontainers.containers.JdbcDatabaseContainer;
import org.testcontainers.containers.JdbcDatabaseContainerProvider;
import org.testcontainers.jdbc.ConnectionUrl;

/** Starts a server with the user's Testcontainers, which also removes the server when the process ends. */
final class ContainerStarter {
    private ContainerStarter() {}

    static ServerUrl start(String url) {
        ConnectionUrl wanted = ConnectionUrl.newInstance(url);
        for (JdbcDatabaseContainerProvider provider : ServiceLoader.load(JdbcDatabaseContainerProvider.class)) {
            if (provider.supports(wanted.getDatabaseType())) {
                if (wanted.getInitScriptPath().isPresent()
                        || wanted.getInitFunction().isPresent()) {
                    throw new SettingsException(
                            "The URL's TC_INIT argument would fill a database that no test uses.",
                            "Move that work into a script.");
                }
                JdbcDatabaseContainer<?> container = provider.newInstance(wanted);
                container.withTmpFs(wanted.getTmpfsOptions());
                container.setParameters(wanted.getContainerParameters());
                wanted.getQueryParameters().forEach(container::withUrlParam);
                container.start();
                ServerUrl server = ServerUrl.of(container.getJdbcUrl());
                // On MySQL, only root may create databases. Root has the same password as the container's user.
                return server.as(server.isPostgres() ? container.getUsername() : "root", container.getPassword());
            }
        }
        throw new SettingsException(
                "Testcontainers has no module for " + wanted.getDatabaseType() + " on the class path.",
                "Add it as a test dependency.");
    }
}
