package dev.mailmend.job.option;

import static dev.mailmend.option.OptionGroup.CONNECTION;
import static dev.mailmend.option.OptionUse.DEST_URI;
import static dev.mailmend.option.OptionUse.SOURCE_URI;

import dev.mailmend.io.StoreException;
import dev.mailmend.io.net.Access;
import dev.mailmend.io.net.CertificatePin;
import dev.mailmend.io.net.Secret;
import dev.mailmend.option.Option;
import dev.mailmend.option.Option.QueueRule;
import dev.mailmend.option.OptionGroup;
import dev.mailmend.option.OptionUse;
import dev.mailmend.option.OptionValues;
import dev.mailmend.option.Values;
import dev.mailmend.store.Location;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The options that say how to reach a server and log in. No option takes the secret itself. */
public final class AccessOptions {

  public static final Option<Path> CA_FILE =
      Option.path(CONNECTION, "ca-file", "FILE").help("Also trust the PEM certificates in FILE.");

  public static final Option<Boolean> ALLOW_PLAINTEXT =
      Option.flag(CONNECTION, "allow-plaintext")
          .help("Go on without TLS where a server has none, as is always allowed on loopback.");

  public static final Option<Boolean> NO_COMPRESS =
      Option.flag(CONNECTION, "no-compress")
          .notTakenBy(OptionUse.GATEWAY)
          .fromQueue(QueueRule.SAFE)
          .help("Leave IMAP uncompressed, which is faster where the network outruns the server.");

  public static final Option<Duration> TIMEOUT =
      Option.of(CONNECTION, "timeout", "TIME", Values::duration)
          .orElse("2m")
          .fromQueue(QueueRule.SAFE)
          .help("Give up on a silent server after TIME.");

  public static final Option<Path> TRACE =
      Option.path(CONNECTION, "trace", "FILE")
          .help("Append the lines of all connections to servers to FILE, without secrets or mail.");

  public static final Option<Boolean> OAUTH2 =
      Option.flag(CONNECTION, "oauth2")
          .takenBy(SOURCE_URI, DEST_URI)
          .help("Take what a password option gives as an OAuth2 token.");

  public static final AccessOptions SOURCE = new AccessOptions("source", OptionGroup.SOURCE_LOGIN);
  public static final AccessOptions DEST = new AccessOptions("dest", OptionGroup.DEST_LOGIN);

  private final List<Option<?>> login = new ArrayList<>();
  private final String side;
  private final String standardVariable;
  private final Option<String> passwordEnv;
  private final Option<Path> passwordFile;
  private final Option<String> passwordCommand;
  private final Option<Path> tokenFile;
  private final Option<String> tokenCommand;
  private final Option<String> admin;
  private final Option<CertificatePin> pin;

  /** Declares the login options of one side of a job. */
  private AccessOptions(String side, OptionGroup group) {
    this.side = side;
    standardVariable = "MAILMEND_" + side.toUpperCase(Locale.ROOT) + "_PASSWORD";
    passwordEnv =
        add(
            Option.text(group, side + "-password-env", "NAME"),
            QueueRule.SECRET_VARIABLE,
            "Read the password from this variable. Default: "
                + standardVariable
                + ", else a prompt.");
    passwordFile =
        add(
            Option.path(group, side + "-password-file", "FILE"),
            QueueRule.SECRET_FILE,
            "Read the password from FILE.");
    passwordCommand =
        add(
            Option.text(group, side + "-password-command", "CMD"),
            QueueRule.COMMAND,
            "Take the password that CMD prints.");
    tokenFile =
        add(
            Option.path(group, side + "-token-file", "FILE"),
            QueueRule.SECRET_FILE,
            "Log in with the OAuth2 token in FILE, read at each login.");
    tokenCommand =
        add(
            Option.text(group, side + "-token-command", "CMD"),
            QueueRule.COMMAND,
            "Log in with the OAuth2 token that CMD prints at each login.");
    admin =
        add(
            Option.text(group, side + "-admin", "USER"),
            QueueRule.IF_ALLOWED,
            "Log in as USER, acting for the location's user.");
    pin =
        add(
            Option.of(group, side + "-pin", "sha256:HEX", CertificatePin::parse),
            QueueRule.IF_ALLOWED,
            "Require TLS, and trust only the certificate with this digest, whatever its names, issuer or dates.");
  }

  private <T> Option<T> add(Option.Builder<T> builder, QueueRule rule, String help) {
    Option<T> option = builder.fromQueue(rule).help(help);
    login.add(option);
    return option;
  }

  List<Option<?>> login() {
    return login;
  }

  /** Returns the access with this secret, which is null where the location names no user. */
  public Access access(OptionValues options, @Nullable Secret secret) {
    boolean oauth2 =
        options.get(OAUTH2) || options.isGiven(tokenFile) || options.isGiven(tokenCommand);
    return new Access(
        secret,
        oauth2,
        options.find(admin),
        options.find(CA_FILE),
        options.get(ALLOW_PLAINTEXT),
        options.get(TIMEOUT),
        side,
        options.find(pin),
        options.find(TRACE),
        !options.get(NO_COMPRESS));
  }

  /** Returns the secret that an option names, else the standard variable's. It is read at login. */
  public Secret secret(OptionValues options, Map<String, String> variables) {
    Path file = options.find(options.isGiven(tokenFile) ? tokenFile : passwordFile);
    String command = options.find(options.isGiven(tokenCommand) ? tokenCommand : passwordCommand);
    if (options.isGiven(tokenCommand) || (file == null && command != null)) {
      return Secrets.command(Objects.requireNonNull(command));
    }
    return file != null
        ? Secrets.file(file)
        : Secrets.variable(options.get(passwordEnv, standardVariable), variables);
  }

  /**
   * Does the same, but makes sure now that there is exactly one secret, and asks if there is none.
   */
  public Secret requireSecret(OptionValues options, Location location, JobEnvironment environment)
      throws StoreException {
    long given =
        Stream.of(passwordEnv, passwordFile, passwordCommand, tokenFile, tokenCommand)
            .filter(options::isGiven)
            .count();
    GivenSecret supplied = environment.secrets().get(this);
    if (supplied != null && given > 0) {
      throw StoreException.usage(
          "the secret for %s is supplied in Java, so give no --%s-password-... or --%2$s-token-... option"
              .formatted(location, side));
    } else if (supplied != null) {
      return Secrets.supplied(supplied.supplier());
    } else if (given > 1) {
      throw StoreException.usage(
          "give only one of the --" + side + "-password-... and --" + side + "-token-... options");
    } else if (given == 1 || environment.variables().containsKey(standardVariable)) {
      return secret(options, environment.variables());
    }
    String missing =
        "no password for %s: set %s, or give %s or %s"
            .formatted(location, standardVariable, passwordFile, passwordCommand);
    String typed =
        environment.prompt().apply(location).orElseThrow(() -> StoreException.usage(missing));
    return () -> typed;
  }
}
