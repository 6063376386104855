package dev.mailmend.job.option;

import java.util.concurrent.Callable;

/**
 * A password or token that a Java caller supplies. It is asked for at each login.
 *
 * @param token whether it is an OAuth2 token
 */
public record GivenSecret(Callable<String> supplier, boolean token) {}
