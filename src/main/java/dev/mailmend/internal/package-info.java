/** The life of one job from plan to exit status, which the Java API and the commands share. */
@NullMarked
package dev.mailmend.internal;

import org.jspecify.annotations.NullMarked;
