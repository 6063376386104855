package dev.mailmend;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.mailmend.store.registry.Providers;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.mailmend");

  @ParameterizedTest(name = "{0} uses none of: {1}")
  @CsvSource({
    "codec,   option mend io store job gateway batch camel cli",
    "mend,    option io store job gateway batch camel cli",
    "option,  codec mend io store job gateway batch camel cli",
    "io,      codec mend store job gateway batch camel cli",
    "store,   mend job gateway batch camel cli",
    "job,     gateway batch camel cli",
    "gateway, mend job batch camel cli",
    "batch,   gateway camel cli",
    "camel,   cli"
  })
  void packagesFollowTheArrows(String from, String forbidden) {

    noClasses()
        .that()
        .resideInAPackage("dev.mailmend." + from + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(forbidden))
        .check(PRODUCT);
  }

  @ParameterizedTest(name = "only {1} uses {0}")
  @CsvSource({
    "org.apache.camel, camel cli",
    "picocli,          cli",
    "jakarta.mail,     store camel",
    "org.apache.kafka, camel.internal.kafka"
  })
  void librariesStayInTheirLayer(String library, String users) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(users))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library + "..")
        .check(PRODUCT);
  }

  static Stream<String> kindsOfStore() {
    return Providers.ALL.stream()
        .map(provider -> provider.getClass().getPackageName().replace("dev.mailmend.store.", ""))
        .distinct();
  }

  @ParameterizedTest
  @MethodSource("kindsOfStore")
  void onlyTheRegistryNamesAKindOfStore(String kind) {
    // The gateway's next hop is always an SMTP or LMTP server, so it shares that client.
    String users =
        "store.registry store."
            + kind
            + (kind.equals("smtp") ? " gateway camel.internal.gateway" : "");
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(users))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("store." + kind))
        .check(PRODUCT);
  }

  @Test
  void onlyTheCommandsLieAboveTheJavaApi() {
    noClasses()
        .that()
        .resideOutsideOfPackages("dev.mailmend", "dev.mailmend.internal", "dev.mailmend.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.mailmend", "dev.mailmend.internal", "dev.mailmend.cli..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAnyPackage("dev.mailmend", "dev.mailmend.internal")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages("cli batch gateway"))
        .check(PRODUCT);
  }

  @Test
  void theCommandsPlanNoJobOfTheirOwn() {
    noClasses()
        .that()
        .resideInAPackage("dev.mailmend.cli..")
        .should()
        .dependOnClassesThat()
        .haveSimpleName("JobPlanner")
        .check(PRODUCT);
  }

  @Test
  void eachClassNameHasOneMeaning() {
    assertThat(topLevelClasses().map(JavaClass::getSimpleName)).doesNotHaveDuplicates();
  }

  /** The codec's own package is the published API, whose classes cannot move. */
  @Test
  void noPackageIsTooLargeToSurvey() {
    Map<String, Long> sizes =
        topLevelClasses()
            .collect(Collectors.groupingBy(JavaClass::getPackageName, Collectors.counting()));
    sizes.remove("dev.mailmend.codec");
    assertThat(sizes).allSatisfy((name, size) -> assertThat(size).as(name).isLessThanOrEqualTo(21));
  }

  private static Stream<JavaClass> topLevelClasses() {
    return PRODUCT.stream()
        .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"));
  }

  @Test
  void thePublicApiShowsNoInternalType() {
    List<String> api =
        List.of("dev.mailmend", "dev.mailmend.codec", "dev.mailmend.mend", "dev.mailmend.camel");
    Stream<JavaMember> visible =
        PRODUCT.stream()
            .filter(type -> api.contains(type.getPackageName()) && isVisible(type))
            .flatMap(type -> type.getMembers().stream())
            .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC));
    assertThat(visible)
        .isNotEmpty()
        .allSatisfy(
            member ->
                assertThat(member.getAllInvolvedRawTypes())
                    .as(member.getFullName())
                    .noneMatch(
                        type ->
                            type.getName().startsWith("dev.mailmend")
                                && !api.contains(type.getPackageName())));
  }

  private static boolean isVisible(JavaClass type) {
    return type.getModifiers().contains(JavaModifier.PUBLIC)
        && type.getEnclosingClass().map(ArchitectureTest::isVisible).orElse(true);
  }

  private static String[] packages(String names) {
    return Arrays.stream(names.split(" "))
        .map(name -> "dev.mailmend." + name + "..")
        .toArray(String[]::new);
  }

  @Test
  void codecAndWalkerNeedOnlyTheJdk() {
    classes()
        .that()
        .resideInAnyPackage("dev.mailmend.codec..", "dev.mailmend.mend..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("dev.mailmend..", "java..", "org.jspecify..", "")
        .check(PRODUCT);
  }
}
