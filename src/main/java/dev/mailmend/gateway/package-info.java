/**
 * The SMTP and LMTP server of the gateway: it takes each message from a client and answers only
 * when the next hop has. Internal.
 */
@NullMarked
package dev.mailmend.gateway;

import org.jspecify.annotations.NullMarked;
