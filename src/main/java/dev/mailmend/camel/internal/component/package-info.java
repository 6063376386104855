/**
 * What makes the components behave as Camel's own: declared options under Camel's binding, the
 * defaults of a component, and health checks.
 */
@NullMarked
package dev.mailmend.camel.internal.component;

import org.jspecify.annotations.NullMarked;
