package dev.mailmend.io.net;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a server and log in.
 *
 * @param secret the password, or with {@code oauth2} the access token
 * @param admin who logs in, to act for the location's user (SASL's authorisation identity)
 * @param caFile PEM certificates to trust beside the JDK's own
 * @param allowPlaintext whether to go on without TLS off loopback
 * @param timeout for connecting, and for each read and write
 */
public record Access(
    @Nullable Secret secret,
    boolean oauth2,
    @Nullable String admin,
    @Nullable Path caFile,
    boolean allowPlaintext,
    Duration timeout) {}
