package dev.pilgrim.jpa.internal;

import dev.pilgrim.spi.EntityDescription;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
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
import org.hibernate.metamodel.mapping.SelectableMapping;
import org.hibernate.persister.entity.AbstractEntityPersister;
import org.hibernate.type.SqlTypes;
import org.hibernate.type.descriptor.converter.spi.BasicValueConverter;
import org.jspecify.annotations.Nullable;

/** What Hibernate knows of the columns and leaves out of its script. */
record MappingFacts(EntityDescription description) {
    void describe(SessionFactoryImplementor factory) {
        List<AbstractEntityPersister> entities = new ArrayList<>();
        factory.getMappingMetamodel().forEachEntityDescriptor(entity -> {
            if (entity instanceof AbstractEntityPersister persister) {
                entities.add(persister);
            }
        });
        for (AbstractEntityPersister entity : entities) {
            String name = entity.getEntityName().replaceFirst("^.*[.$]", "");
            description.entity(name, entity.getMappedTableDetails().getTableName(), !entity.isMutable());
            describePart(entity.getIdentifierMapping());
            entity.visitDeclaredAttributeMappings(this::describePart);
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

    private void zero(SelectableMapping column, String value) {
        description.zero(column.getContainingTableExpression(), column.getSelectionExpression(), value);
    }

    private void describePart(@Nullable ModelPart part) {
        if (part instanceof PluralAttributeMapping plural) {
            describePart(plural.getElementDescriptor());
            describePart(plural.getIndexDescriptor());
            if (plural.getIndexDescriptor() instanceof SelectableMapping index
                    && List.class.isAssignableFrom(plural.getJavaType().getJavaTypeClass())) {
                description.position(index.getContainingTableExpression(), index.getSelectionExpression());
            }
        } else if (part instanceof EmbeddableValuedModelPart embedded) {
            embedded.getEmbeddableTypeDescriptor().forEachAttributeMapping(this::describePart);
        } else if (part instanceof BasicValuedModelPart column && !column.isFormula()) {
            describeColumn(column);
        }
    }

    private void describeColumn(BasicValuedModelPart column) {
        JdbcMapping mapping = column.getJdbcMapping();
        Class<?> type = mapping.getMappedJavaType().getJavaTypeClass();
        int code = mapping.getJdbcType().getDefaultSqlTypeCode();
        if (type.isEnum() && mapping.getValueConverter() == null && SqlTypes.isIntegral(code)) {
            description.ordinals(
                    column.getContainingTableExpression(),
                    column.getSelectionExpression(),
                    Stream.of(type.getEnumConstants())
                            .map(constant -> ((Enum<?>) constant).name())
                            .toList());
        }
        Class<?> field = column instanceof AttributeMapping attribute && attribute.getPropertyAccess() != null
                ? attribute.getPropertyAccess().getGetter().getReturnTypeClass()
                : Object.class;
        // A char's zero is no text that every database stores.
        if (field.isPrimitive() && field != char.class) {
            Object zero = stored(mapping, Array.get(Array.newInstance(field, 1), 0));
            if (zero instanceof Number number) {
                zero(column, String.valueOf(number.longValue()));
            } else if (zero instanceof Boolean value) {
                zero(column, SqlTypes.isIntegral(code) ? (value ? "1" : "0") : value.toString());
            } else if (zero != null) {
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
        // The tables of subclasses that join their parent's take its ids.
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
        List<String> values = entities.stream()
                .filter(entity -> entity.getRootEntityName().equals(root.getEntityName()) && isConcrete(entity))
                .map(AbstractEntityPersister::getDiscriminatorSQLValue)
                .toList();
        // The values "null" and "not null" stand for more than a list can say.
        if (!values.isEmpty()
                && values.stream().allMatch(value -> String.valueOf(value).matches("'.*'|-?\\d+"))) {
            description.discriminator(column.getContainingTableExpression(), column.getSelectionExpression(), values);
            if (isConcrete(root)) {
                // Until it had subclasses, each row was of this class.
                zero(column, root.getDiscriminatorSQLValue());
            }
        }
    }

    private static boolean isConcrete(AbstractEntityPersister entity) {
        return !Modifier.isAbstract(entity.getMappedClass().getModifiers());
    }
}
