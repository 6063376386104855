package dev.mailmend.camel.internal.metadata;

import dev.mailmend.camel.internal.StoreEndpoint;
import dev.mailmend.camel.internal.component.OptionConfigurer;
import dev.mailmend.camel.internal.gateway.GatewayEndpoint;
import dev.mailmend.camel.internal.step.StepEndpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.camel.Component;
import org.apache.camel.util.StringHelper;

/** Writes each scheme's service file and JSON, and the list of all schemes. The build calls it. */
public final class ComponentFiles {
  private static final String SERVICES = "META-INF/services/org/apache/camel/";

  /** The Maven coordinates, by which a tool adds the component to a project. */
  record Coordinates(String groupId, String artifactId, String version) {}

  private ComponentFiles() {}

  /** Takes the directory of the classes, and then the group, artifact and version. */
  public static void main(String[] arguments) throws IOException {
    Path classes = Path.of(arguments[0]);
    Coordinates artifact = new Coordinates(arguments[1], arguments[2], arguments[3]);
    List<PublishedScheme> schemes = PublishedScheme.all();
    for (PublishedScheme scheme : schemes) {
      Class<?> type = scheme.component().getClass();
      write(
          classes.resolve(SERVICES + "component/" + scheme.name()),
          "class=" + type.getName() + "\n");
      write(
          classes
              .resolve("META-INF/" + type.getPackageName().replace('.', '/'))
              .resolve(scheme.name() + ".json"),
          new SchemeJson(scheme, artifact).text());
      writeConfigurer(classes, type);
    }
    for (Class<?> type : List.of(StoreEndpoint.class, StepEndpoint.class, GatewayEndpoint.class)) {
      writeConfigurer(classes, type);
    }
    write(
        classes.resolve(SERVICES + "component.properties"),
        """
        components=%s
        groupId=%s
        artifactId=%s
        version=%s
        projectName=mailmend
        projectDescription=A streaming mail header normaliser on Apache Camel
        """
            .formatted(
                schemes.stream()
                    .map(PublishedScheme::name)
                    .sorted()
                    .collect(Collectors.joining(" ")),
                artifact.groupId(),
                artifact.artifactId(),
                artifact.version()));
  }

  /**
   * Camel's binding seeks a configurer by the class of its target, and a component's by its short
   * name.
   */
  private static void writeConfigurer(Path classes, Class<?> target) throws IOException {
    String name =
        Component.class.isAssignableFrom(target)
            ? StringHelper.camelCaseToDash(target.getSimpleName())
            : target.getName();
    write(
        classes.resolve(SERVICES + "configurer/" + name),
        "class=" + OptionConfigurer.class.getName() + "\n");
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(Objects.requireNonNull(file.getParent()));
    Files.writeString(file, text);
  }
}
