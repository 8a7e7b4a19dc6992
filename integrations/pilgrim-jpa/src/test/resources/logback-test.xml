<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <encoder><pattern>%level %logger{0}: %msg%n</pattern></encoder>
  </appender>
  <logger name="dev.pilgrim" level="WARN"/>
  <root level="ERROR"><appender-ref ref="console"/></root>
</configuration>
