package dev.mailmend.camel.internal.metadata;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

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

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(Objects.requireNonNull(file.getParent()));
    Files.writeString(file, text);
  }
}
