package dev.pilgrim.contenders;

import java.lang.management.ManagementFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;

/** The smallest Boot service that talks to its database. It reports the time from JVM start to its first query. */
@SpringBootApplication
public class BootService {
    public static void main(String[] arguments) {
        try (ConfigurableApplicationContext context = SpringApplication.run(BootService.class, arguments)) {
            context.getBean(JdbcTemplate.class).execute("SELECT 1");
            System.out.println("RESULT " + ManagementFactory.getRuntimeMXBean().getUptime() + " "
                    + ManagementFactory.getClassLoadingMXBean().getTotalLoadedClassCount());
        }
    }
}
