package dev.mailmend.camel.internal.metadata;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mailmend.camel.MailProcessors;
import dev.mailmend.camel.internal.component.BoundOptions;
import dev.mailmend.camel.internal.step.MendComponent;
import dev.mailmend.camel.internal.step.StepKind;
import dev.mailmend.job.option.OptionScope;
import dev.mailmend.option.Option;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.camel.component.mail.MailComponent;
import org.apache.camel.tooling.model.BaseOptionModel;
import org.apache.camel.tooling.model.ComponentModel;
import org.apache.camel.tooling.model.ComponentModel.ComponentOptionModel;
import org.apache.camel.tooling.model.ComponentModel.EndpointOptionModel;
import org.apache.camel.tooling.model.JsonMapper;
import org.apache.camel.tooling.model.SupportLevel;
import org.apache.camel.util.StringHelper;
import org.apache.camel.util.json.JsonObject;

/** Describes one scheme in Camel's own tooling model, which then writes the JSON. */
record SchemeJson(PublishedScheme scheme, ComponentFiles.Coordinates artifact) {
  private static final String FIRST_VERSION = "0.1.0";

  String text() throws IOException {
    ComponentModel model = header();
    model.addEndpointOption(path());
    for (Option<?> option : used(scheme.component().componentOptions())) {
      model.addComponentOption(describe(option, "property", new ComponentOptionModel()));
    }
    for (Option<?> option : used(scheme.component().endpointOptions())) {
      model.addEndpointOption(describe(option, "parameter", new EndpointOptionModel()));
    }
    addCamelsOptions(model);
    JsonObject json = JsonMapper.asJsonObject(model);
    json.put("exchangeProperties", JsonMapper.asJsonObject(exchangeProperties()));
    return JsonMapper.serialize(json);
  }

  private ComponentModel header() {
    ComponentModel model = new ComponentModel();
    model.setName(scheme.name());
    model.setScheme(scheme.name());
    model.setExtendsScheme("");
    model.setTitle(scheme.title());
    model.setDescription(scheme.description());
    model.setLabel("mail");
    model.setSyntax(scheme.name() + ":" + scheme.path().name());
    model.setJavaType(scheme.component().getClass().getName());
    model.setFirstVersion(FIRST_VERSION);
    model.setSupportLevel(SupportLevel.Preview);
    model.setGroupId(artifact.groupId());
    model.setArtifactId(artifact.artifactId());
    model.setVersion(artifact.version());
    model.setConsumerOnly(!scheme.produces());
    model.setProducerOnly(!scheme.consumes());
    model.setRemote(scheme.remote());
    return model;
  }

  private EndpointOptionModel path() {
    EndpointOptionModel path =
        fill(
            new EndpointOptionModel(),
            "path",
            scheme.path().name(),
            String.class,
            scheme.path().description());
    path.setRequired(true);
    limit(path, scheme.path().choices());
    return path;
  }

  /** The logins of both sides have the same names in a URI, and are listed once. */
  private Collection<Option<?>> used(List<Option<?>> options) {
    Map<String, Option<?>> byName = new TreeMap<>();
    options.stream()
        .filter(scheme.takes())
        .forEach(option -> byName.putIfAbsent(option.uriName(), option));
    return byName.values();
  }

  private <M extends BaseOptionModel> M describe(Option<?> option, String kind, M model) {
    fill(model, kind, option.uriName(), BoundOptions.typeOf(option), help(option));
    boolean secures =
        OptionScope.isForLogin(option) || option.uriName().matches("tls.*|allow.*|caFile");
    String label = secures ? "security" : side(option);
    model.setLabel(label);
    model.setGroup(label.isEmpty() ? "common" : label);
    model.setSecret(option.queueRule() == Option.QueueRule.COMMAND);
    model.setDefaultValue(
        option.isOnOrOff() || option.isWholeNumber()
            ? OptionValues.NONE.find(option)
            : option.defaultText());
    // Camel's tools compare the whole value with the choices, which a list of them would fail.
    limit(model, option.isRepeatable() ? List.of() : option.choices());
    return model;
  }

  private String side(Option<?> option) {
    boolean consumes =
        scheme.consumes() && (option.isTakenBy(OptionUse.SOURCE_URI) || !scheme.produces());
    boolean produces =
        scheme.produces() && (option.isTakenBy(OptionUse.DEST_URI) || !scheme.consumes());
    return consumes == produces ? "" : consumes ? "consumer" : "producer";
  }

  /** The help speaks of the value by its label, and of other options by their flags. */
  private String help(Option<?> option) {
    String help = option.help().replace("--", "");
    if (option.givesSecret() && option.uriName().endsWith("Env")) {
      help =
          help.replaceFirst(
              "MAILMEND_.*",
              scheme.consumes()
                  ? "MAILMEND_SOURCE_PASSWORD at a source, MAILMEND_DEST_PASSWORD at a destination."
                  : "MAILMEND_DEST_PASSWORD.");
    }
    String value =
        option.isOnOrOff() || !help.contains(option.label())
            ? ""
            : " The value is " + option.label() + ".";
    String steps =
        scheme.component() instanceof MendComponent ? " For " + StepKind.taking(option) + "." : "";
    return help + value + steps;
  }

  /** Takes the options that Camel gives every component from its description of camel-mail. */
  private void addCamelsOptions(ComponentModel model) throws IOException {
    List<String> names = new ArrayList<>(List.of("autowiredEnabled"));
    if (scheme.consumes()) {
      names.addAll(
          List.of(
              "bridgeErrorHandler",
              "exceptionHandler",
              "exchangePattern",
              "healthCheckConsumerEnabled"));
    }
    if (scheme.produces()) {
      names.add("lazyStartProducer");
    }
    try (InputStream in =
        MailComponent.class.getResourceAsStream(
            "/META-INF/org/apache/camel/component/mail/imap.json")) {
      ComponentModel stock =
          JsonMapper.generateComponentModel(
              new String(Objects.requireNonNull(in).readAllBytes(), UTF_8));
      stock.getComponentOptions().stream()
          .filter(option -> names.contains(option.getName()))
          .forEach(model::addComponentOption);
      stock.getEndpointOptions().stream()
          .filter(option -> names.contains(option.getName()))
          .forEach(model::addEndpointOption);
    }
  }

  private List<EndpointOptionModel> exchangeProperties() {
    if (scheme.component() instanceof MendComponent) {
      return List.of(
          property(
              MailProcessors.CHANGED, boolean.class, "Whether any step has changed the message."),
          property(MailProcessors.FINDINGS, List.class, "The findings of the latest step."),
          property(
              MailProcessors.FIELD,
              String.class,
              "In the route that through names, the field whose text is the body."));
    } else if (scheme.consumes() && scheme.produces()) {
      return List.of(
          property(
              MailProcessors.FOLDER,
              String.class,
              "The message's folder. Set it before a destination to pick the folder there."),
          property(
              MailProcessors.ID,
              String.class,
              "The message's UID, file name or number within its folder."));
    }
    return List.of();
  }

  private static EndpointOptionModel property(String name, Class<?> type, String description) {
    return fill(new EndpointOptionModel(), "exchangeProperty", name, type, description);
  }

  private static <M extends BaseOptionModel> M fill(
      M model, String kind, String name, Class<?> type, String description) {
    model.setKind(kind);
    model.setName(name);
    String words = name.substring(name.indexOf('.') + 1).replaceAll("(?=[A-Z])", " ");
    model.setDisplayName(StringHelper.capitalize(words));
    model.setGroup("common");
    model.setLabel("");
    model.setJavaType(type.getName());
    model.setType(
        type == List.class
            ? "array"
            : type == int.class ? "integer" : type == boolean.class ? "boolean" : "string");
    model.setDescription(description);
    return model;
  }

  private static void limit(BaseOptionModel model, List<String> choices) {
    if (!choices.isEmpty()) {
      model.setType("enum");
      model.setEnums(choices);
    }
  }
}
