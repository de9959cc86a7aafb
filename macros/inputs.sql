{% macro input_names() %}
    {{ return([
        'products', 'sales', 'prices', 'locations', 'events', 'cover_bands', 'group_targets', 'inclusions', 'exclusions',
        'overrides', 'price_reviews',
    ]) }}
{% endmacro %}


{# The inputs that come from relations rather than files, by name. #}
{% macro input_relations() %}
    {% set relations = {} %}
    {% for name, given in (var('input_tables') or {}).items() %}
        {% do relations.update({name: sellthrough.relation_named(given) | string}) %}
    {% endfor %}
    {% if not var('input_dir') and not var('input_tables') %}
        {% for name in sellthrough.input_names() if name != 'price_reviews' %}
            {% do relations.update({name: ref('sellthrough__demo_' ~ name) | string}) %}
        {% endfor %}
    {% endif %}
    {{ return(relations) }}
{% endmacro %}


{# A model's name, schema.table, or a call of ref or source. #}
{% macro relation_named(given) %}
    {% set quoted = modules.re.findall("['\"]([^'\"]+)['\"]", given) %}
    {% if 'source(' in given %}
        {{ return(source(*quoted)) }}
    {% elif 'ref(' in given %}
        {{ return(ref(*quoted)) }}
    {% endif %}
    {{ return(given if '.' in given else ref(given)) }}
{% endmacro %}


{% macro settings_json() %}
    {% set settings = {} %}
    {% for name in var('sellthrough__settings') | list + sellthrough.rule_names() %}
        {% do settings.update({name: var(name)}) %}
    {% endfor %}
    {% do settings.update({
        'fiscal_year_start': sellthrough.dates_as_text(var('fiscal_year_start')),
        'input_tables': sellthrough.input_relations(),
        'is_full_refresh': flags.FULL_REFRESH == true,
        'project_dir': invocation_args_dict.get('project_dir', '.') | string,
        'command_line_vars': (invocation_args_dict.get('vars') or {}) | list | sort,
    }) %}
    {{ return(tojson(settings)) }}
{% endmacro %}


{# YAML turns 2027-01-31 into a date, which JSON cannot hold. #}
{% macro dates_as_text(given) %}
    {% if given is not mapping %}
        {{ return(given | string) }}
    {% endif %}
    {% set texts = {} %}
    {% for name, value in given.items() %}
        {% do texts.update({name | string: value | string}) %}
    {% endfor %}
    {{ return(texts) }}
{% endmacro %}


{# The retailer's own extra columns in a relation, in a fixed order. #}
{% macro attributes(relation) %}
    {% set found = [] %}
    {% if execute %}
        {% for column in adapter.get_columns_in_relation(relation) | sort(attribute='name') %}
            {% if column.name.startswith('attr_') %}
                {% do found.append({
                    'name': column.name,
                    'label': column.name | replace('attr__', 'attr_', 1),
                    'is_planned': column.name.startswith('attr__'),
                    'is_number': column.dtype | lower == 'double',
                }) %}
            {% endif %}
        {% endfor %}
    {% endif %}
    {{ return(found) }}
{% endmacro %}


{# The select list of one kind of input problem. All arguments but the first three are SQL. #}
{% macro problem(severity, input, column, value, message, row='source_row') -%}
    '{{ severity }}' as severity,
    '{{ input }}' as input,
    cast({{ row }} as bigint) as source_row,
    cast({{ "'%s'" % column if column else 'null' }} as string) as problem_column,
    cast({{ value }} as string) as problem_value,
    {{ message }} as message
{%- endmacro %}


{% macro stop_on_input_errors(problems) %}
    {% if execute %}
        {% for row in run_query(
            "select min(message), count(*) - 1 from " ~ problems
            ~ " where severity = 'warning' group by input, right(message, 16) order by 1 limit 20"
        ) %}
            {% do log('Warning: ' ~ row[0] ~ (' (%d more in input_problems)' % row[1] if row[1] else ''), info=true) %}
        {% endfor %}
        {% set errors = run_query(
            "select message, count(*) over () from " ~ problems ~ " where severity = 'error' order by input, "
            ~ adapter.quote('row') ~ ", message limit 30"
        ) %}
        {% if errors.rows %}
            {{ exceptions.raise_compiler_error(
                "The inputs hold " ~ errors.rows[0][1] ~ " error(s), so the last good plan stays in place. "
                ~ "The table input_problems lists them all.\n\n" ~ errors.columns[0].values() | join("\n") ~ "\n"
            ) }}
        {% endif %}
    {% endif %}
{% endmacro %}


{# A row's number within its own file. In an input of several, source_row also holds the file's: see PART_ROWS. #}
{% macro row_in_file(source_row) -%}
    nullif({{ source_row }} % 10000000000, 0)
{%- endmacro %}


{# For a message about the row `source_row`, the words for another one. #}
{% macro other_row(row) -%}
    {{ sellthrough.row_in_file(row) }} || case
        when {{ row }} - {{ sellthrough.row_in_file(row) }} = source_row - {{ sellthrough.row_in_file('source_row') }} then ''
        else ' of an earlier file'
    end
{%- endmacro %}
