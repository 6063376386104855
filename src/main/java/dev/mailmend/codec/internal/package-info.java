/** Rewrites one whole field value, and holds the settings and findings that all subjects share. */
@NullMarked
package dev.mailmend.codec.internal;

import org.jspecify.annotations.NullMarked;
