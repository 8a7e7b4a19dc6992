package dev.pilgrim.jpa.internal;

import dev.pilgrim.spi.EntityDescription;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.hibernate.generator.Generator;
import org.hibernate.id.enhanced.DatabaseStructure;
import org.hibernate.id.enhanced.SequenceStyleGenerator;
import org.hibernate.id.enhanced.TableGenerator;
import org.hibernate.metamodel.mapping.AttributeMapping;
import org.hibernate.metamodel.mapping.BasicValuedModelPart;
import org.hibernate.metamodel.mapping.EmbeddableValuedModelPart;
import org.hibernate.metamodel.mapping.EntityDiscriminatorMapping;
import org.hibernate.metamodel.mapping.JdbcMapping;
import org.hibernate.metamodel.mapping.ModelPart;
import org.hibernate.metamodel.mapping.PluralAttributeMapping;
import org.hibernate.metamodel.mapping.SelectableConsumer;
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.type.BasicPluralType;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.converter.spi.BasicValueConverter;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.BeanUtils;

/** Describes the facts about columns that Hibernate knows, but leaves out of its DDL script. */
record MappingFacts(EntityDescription description) {
    void describe(SessionFactoryImplementor factory) {
        List<AbstractEntityPersister> entities = new ArrayList<>();
        factory.getMappingMetamodel().forEachEntityDescriptor(entity -> {
            if (entity instanceof AbstractEntityPersister persister) {
                entities.add(persister);
            }
        });
        for (AbstractEntityPersister entity : entities) {
            String name = nameOf(entity);
            description.entity(name, entity.getMappedTableDetails().getTableName(), !entity.isMutable());
            describePart(entity.getIdentifierMapping(), null);
            Object blank = blankOf(entity);
            entity.visitDeclaredAttributeMappings(attribute -> {
                describePart(attribute, blank);
                describeField(attribute, name + "." + attribute.getAttributeName());
            });
            describeNumbering(entity);
            if (entity.getVersionMapping() != null
                    && Number.class.isAssignableFrom(
                            entity.getVersionMapping().getJavaType().getJavaTypeClass())) {
                zero(entity.getVersionMapping(), "0");
            }
            if (entity.getEntityName().equals(entity.getRootEntityName())) {
                describeClasses(entity, entities);
            }
        }
    }

    private static String nameOf(AbstractEntityPersister entity) {
        return entity.getEntityName().replaceFirst("^.*[.$]", "");
    }

    private void zero(SelectableMapping column, String value) {
        description.zero(column.getContainingTableExpression(), column.getSelectionExpression(), value);
    }

    /** Returns a new instance from the entity's constructor without parameters, or null if that fails. */
    private static @Nullable Object blankOf(AbstractEntityPersister entity) {
        try {
            return BeanUtils.instantiateClass(entity.getMappedClass().getDeclaredConstructor());
        } catch (NoSuchMethodException | BeanInstantiationException e) {
            return null;
        }
    }

    private void describeField(AttributeMapping attribute, String path) {
        SelectableConsumer stored = (index, column) ->
                description.field(column.getContainingTableExpression(), column.getSelectionExpression(), path);
        if (attribute instanceof PluralAttributeMapping plural) {
            if (!plural.getCollectionDescriptor().isInverse()) {
                plural.getKeyDescriptor().getKeyPart().forEachSelectable(stored);
            }
        } else if (attribute instanceof EmbeddableValuedModelPart embedded) {
            embedded.getEmbeddableTypeDescriptor()
                    .forEachAttributeMapping(inner -> describeField(inner, path + "." + inner.getAttributeName()));
        } else {
            attribute.forEachSelectable(stored);
        }
    }

    private void describePart(@Nullable ModelPart part, @Nullable Object owner) {
        if (part instanceof PluralAttributeMapping plural) {
            describePart(plural.getElementDescriptor(), null);
            describePart(plural.getIndexDescriptor(), null);
            if (plural.getIndexDescriptor() instanceof SelectableMapping index
                    && List.class.isAssignableFrom(plural.getJavaType().getJavaTypeClass())) {
                description.position(index.getContainingTableExpression(), index.getSelectionExpression());
            }
        } else if (part instanceof EmbeddableValuedModelPart embedded) {
            embedded.getEmbeddableTypeDescriptor().forEachAttributeMapping(inner -> describePart(inner, null));
        } else if (part instanceof BasicValuedModelPart column && !column.isFormula()) {
            describeColumn(column, owner);
        }
    }

    private void describeColumn(BasicValuedModelPart column, @Nullable Object owner) {
        JdbcMapping mapping = column.getJdbcMapping();
        JdbcMapping single = mapping instanceof BasicPluralType<?, ?> array ? array.getElementType() : mapping;
        Class<?> type = single.getMappedJavaType().getJavaTypeClass();
        int code = mapping.getJdbcType().getDefaultSqlTypeCode();
        if (type.isEnum()
                && single.getValueConverter() == null
                && SqlTypes.isIntegral(single.getJdbcType().getDefaultSqlTypeCode())) {
            description.ordinals(
                    column.getContainingTableExpression(),
                    column.getSelectionExpression(),
                    Stream.of(type.getEnumConstants())
                            .map(constant -> ((Enum<?>) constant).name())
                            .toList());
        }
        if (!(column instanceof AttributeMapping attribute) || attribute.getPropertyAccess() == null) {
            return;
        }
        Class<?> field = attribute.getPropertyAccess().getGetter().getReturnTypeClass();
        if (field.isPrimitive()) {
            Object plain = Array.get(Array.newInstance(field, 1), 0);
            Object first = owner == null ? plain : Objects.requireNonNullElse(attribute.getValue(owner), plain);
            // Uses the initial value only for a boolean, or a number that stays zero. A number that the constructor
            // sets may come from the clock, and not every database can store the zero char.
            Object zero = field == boolean.class || (field != char.class && first.equals(plain))
                    ? stored(mapping, first)
                    : null;
            if (zero == null) {
                zero(column, "");
            } else if (zero instanceof Number number) {
                zero(column, String.valueOf(number.longValue()));
            } else if (zero instanceof Boolean value) {
                zero(column, SqlTypes.isIntegral(code) ? (value ? "1" : "0") : value.toString());
            } else {
                zero(column, "'" + zero.toString().replace("'", "''") + "'");
            }
        }
    }

    @SuppressWarnings("unchecked") // the converter is that of the value's field
    private static @Nullable Object stored(JdbcMapping mapping, Object value) {
        BasicValueConverter<Object, ?> converter = (BasicValueConverter<Object, ?>) mapping.getValueConverter();
        return converter == null ? value : converter.toRelationalValue(value);
    }

    private void describeNumbering(AbstractEntityPersister entity) {
        Generator generator = entity.getGenerator();
        if (!(entity.getIdentifierMapping() instanceof SelectableMapping id)) {
            return;
        }
        // Uses the table that owns the id, since the table of a joined subclass takes its ids from the parent's table.
        String table = entity.getIdentifierTableDetails().getTableName();
        if (generator instanceof SequenceStyleGenerator sequence) {
            DatabaseStructure structure = sequence.getDatabaseStructure();
            description.sequence(
                    table,
                    id.getSelectionExpression(),
                    entity.getFactory().getSqlStringGenerationContext().format(structure.getPhysicalName()),
                    structure.getIncrementSize());
        } else if (generator instanceof TableGenerator counters) {
            description.sequence(
                    table, id.getSelectionExpression(), counters.getTableName(), counters.getIncrementSize());
        }
    }

    private void describeClasses(AbstractEntityPersister root, List<AbstractEntityPersister> entities) {
        EntityDiscriminatorMapping column = root.getDiscriminatorMapping();
        if (column == null || !column.hasPhysicalColumn()) {
            return;
        }
        Map<String, String> values = new TreeMap<>();
        entities.stream()
                .filter(entity -> entity.getRootEntityName().equals(root.getEntityName()) && isConcrete(entity))
                .forEach(entity -> values.put(nameOf(entity), entity.getDiscriminatorSQLValue()));
        // Skips the discriminator values "null" and "not null", which a list of literals cannot express.
        if (!values.isEmpty()
                && values.values().stream()
                        .allMatch(value -> String.valueOf(value).matches("'.*'|-?\\d+"))) {
            description.discriminator(column.getContainingTableExpression(), column.getSelectionExpression(), values);
            if (isConcrete(root)) {
                // Rows from before the entity had subclasses belong to the root class, so they get its value.
                zero(column, root.getDiscriminatorSQLValue());
            }
        }
    }

    private static boolean isConcrete(AbstractEntityPersister entity) {
        return !Modifier.isAbstract(entity.getMappedClass().getModifiers());
    }
}
