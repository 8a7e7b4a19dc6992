package dev.pilgrim.liquibase.internal;

import java.util.concurrent.Callable;
import liquibase.Scope;
import liquibase.change.Change;
import liquibase.change.ChangeFactory;
import liquibase.change.DatabaseChange;
import liquibase.change.core.EmptyChange;
import liquibase.database.Database;
import liquibase.parser.core.ParsedNode;
import liquibase.parser.core.ParsedNodeException;
import liquibase.resource.ResourceAccessor;

/** Replaces a customChange during parsing, so that the change's class need not exist, and none of its code runs. */
@DatabaseChange(
        name = UnloadedCustomChange.NAME,
        description = "A customChange that is not run",
        priority = Integer.MAX_VALUE)
public final class UnloadedCustomChange extends EmptyChange {
    static final String NAME = "customChange";

    private String className = "";

    @Override
    public void load(ParsedNode node, ResourceAccessor files) throws ParsedNodeException {
        className = String.valueOf(node.getChildValue(null, "class", String.class));
    }

    @Override
    public boolean supports(Database database) {
        return true;
    }

    String className() {
        return className;
    }

    /**
     * Parses with this class registered for customChange. The original is restored afterwards, since the whole process
     * shares the factory.
     */
    static synchronized <T> T inPlaceDuring(Callable<T> parse) throws Exception {
        ChangeFactory factory = Scope.getCurrentScope().getSingleton(ChangeFactory.class);
        Change own = factory.create(NAME);
        factory.register(new UnloadedCustomChange());
        try {
            return parse.call();
        } finally {
            factory.unregister(NAME);
            factory.register(own);
        }
    }
}
