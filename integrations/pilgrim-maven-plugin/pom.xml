<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.pilgrim</groupId>
    <artifactId>pilgrim-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>pilgrim-maven-plugin</artifactId>
  <packaging>maven-plugin</packaging>
  <name>Pilgrim Maven plugin</name>
  <description>Pilgrim's commands as Maven goals, on the project's own configuration.</description>

  <prerequisites>
    <maven>3.6.3</maven>
  </prerequisites>

  <properties>
    <module.name>dev.pilgrim.maven</module.name>
    <unpublished>false</unpublished>
    <maven-api.version>3.9.16</maven-api.version>
    <plugin-tools.version>3.15.2</plugin-tools.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.pilgrim</groupId>
      <artifactId>pilgrim-core</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.pilgrim</groupId>
      <artifactId>pilgrim-flyway</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>dev.pilgrim</groupId>
      <artifactId>pilgrim-liquibase</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>dev.pilgrim</groupId>
      <artifactId>pilgrim-commands</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.maven</groupId>
      <artifactId>maven-plugin-api</artifactId>
      <version>${maven-api.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.maven</groupId>
      <artifactId>maven-core</artifactId>
      <version>${maven-api.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.maven.plugin-tools</groupId>
      <artifactId>maven-plugin-annotations</artifactId>
      <version>${plugin-tools.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-plugin-plugin</artifactId>
        <version>${plugin-tools.version}</version>
        <configuration>
          <goalPrefix>pilgrim</goalPrefix>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
