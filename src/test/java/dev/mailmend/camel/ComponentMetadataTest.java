package dev.mailmend.camel;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.store.registry.Providers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.camel.Component;
import org.apache.camel.catalog.EndpointValidationResult;
import org.apache.camel.catalog.impl.AbstractCamelCatalog;
import org.apache.camel.impl.DefaultCamelContext;
import org.apache.camel.support.PluginHelper;
import org.apache.camel.support.PropertyBindingSupport;
import org.apache.camel.tooling.model.ComponentModel;
import org.apache.camel.tooling.model.JsonMapper;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ComponentMetadataTest {
  @AutoClose private final DefaultCamelContext context = new DefaultCamelContext();

  static Stream<String> schemes() {
    return Stream.concat(
        Stream.of("mailmend", "mailmend-gateway"),
        Providers.ALL.stream()
            .flatMap(kind -> kind.schemes().stream())
            .map(scheme -> "mailmend-" + scheme));
  }

  @ParameterizedTest
  @MethodSource("schemes")
  void everyPublishedOptionCanBeBoundWithItsDefault(String scheme) throws Exception {
    ComponentModel model =
        JsonMapper.generateComponentModel(context.getComponentParameterJsonSchema(scheme));
    Component component = context.getComponent(scheme);

    assertThat(model.getScheme()).isEqualTo(scheme);
    assertThat(model.getJavaType()).isEqualTo(component.getClass().getName());
    assertThat(model.getEndpointPathOptions()).hasSize(1);
    assertThat(model.getEndpointOptions())
        .hasSizeGreaterThan(5)
        .allSatisfy(
            option ->
                assertThat(
                        List.of(
                            option.getDescription(),
                            option.getGroup(),
                            option.getType(),
                            option.getDisplayName()))
                    .noneMatch(String::isBlank));
    assertThat(model.getComponentOptions())
        .filteredOn(option -> option.getDefaultValue() != null)
        .isNotEmpty()
        .allMatch(
            option ->
                PropertyBindingSupport.build()
                    .bind(
                        context, component, option.getName(), option.getDefaultValue().toString()));
    Properties list = new Properties();
    try (var in =
        Files.newInputStream(
            Path.of(Jobs.class.getProtectionDomain().getCodeSource().getLocation().toURI())
                .resolve("META-INF/services/org/apache/camel/component.properties"))) {
      list.load(in);
    }
    assertThat(list.getProperty("components").split(" ", -1)).contains(scheme);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      mailmend:normalise?profile=utf8&fix=dates,mojibake&guess=false |
      mailmend:fields?name=Subject&through=direct:a |
      mailmend:normalise?profile=odd | profile
      mailmend:other | step
      mailmend-mbox:a/b.mbox?labelsAsFolders=true&since=2020-01-01 |
      mailmend-maildir:out?rcpt=a@example.org | rcpt
      mailmend-imaps://ann@example.org:993/Work?passwordEnv=X&connections=2 |
      mailmend-imap://ann@example.org?connections=many | connections
      mailmend-smtp://example.org:25?rcpt=a@example.org&lazyStartProducer=true |
      mailmend-lmtp://example.org:24?since=2020-01-01 | since
      mailmend-gateway:127.0.0.1:10025?maxSize=25M |
      """)
  void camelsCatalogJudgesAUri(String uri, String wrong) {
    context.start();
    EndpointValidationResult result =
        ((AbstractCamelCatalog) PluginHelper.getRuntimeCamelCatalog(context))
            .validateEndpointProperties(uri);

    assertThat(result.getUnknownComponent()).isNull();
    if (wrong == null) {
      assertThat(result.summaryErrorMessage(true)).isNull();
    } else {
      assertThat(result.summaryErrorMessage(false)).contains(wrong);
    }
  }

  @Test
  void optionsShowTheirSideAndWhetherTheyAreSecret() throws Exception {
    String json = context.getComponentParameterJsonSchema("mailmend-imap");
    assertThat(JsonMapper.generateComponentModel(json).getEndpointOptions())
        .extracting(option -> option.getName() + " " + option.getLabel() + " " + option.isSecret())
        .contains(
            "since consumer false",
            "state producer false",
            "timeout  false",
            "passwordCommand security true");
    assertThat(json).contains(MailProcessors.FOLDER);
  }
}
