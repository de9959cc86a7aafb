{#
    The tables between the inputs and the marts, on DuckDB. Each is replaced in one statement.

    A model that calls is_redone is patched instead: only its rows for the keys whose version has changed are made
    again, by the same query. The versions that it was made from are stored beside it, in the same transaction.
#}
{% materialization patched_table, adapter='duckdb' %}
    {% set table, old = this.incorporate(type='table'), load_cached_relation(this) %}
    {% set mark = modules.re.search('true /\\* redone by (.*?) \\*/', sql) %}
    {% set versions = fromjson(mark[1]) if mark and not flags.EMPTY else {} %}

    {{ run_hooks(pre_hooks, inside_transaction=false) }}
    {{ run_hooks(pre_hooks, inside_transaction=true) }}
    {% if old and not old.is_table %}
        {% do adapter.drop_relation(old) %}
    {% endif %}
    {% if versions %}
        {% set definition = local_md5(sql ~ run_query('describe ' ~ sql).columns[1].values() | list) %}
        {% set can_patch = not flags.FULL_REFRESH and sellthrough.definition_of(table) == definition %}
        {% set is_changed = sellthrough.note_versions(table, versions, can_patch) %}
    {% endif %}
    {% call statement('main') %}
        {% if is_changed %}
            delete from {{ table }} where {{ is_changed }};
            insert into {{ table }} {{ sql | replace(mark[0], '(' ~ is_changed ~ ')') }}
        {% else %}
            create or replace table {{ table }} as {{ sql }}
        {% endif %}
    {% endcall %}
    {{ run_hooks(post_hooks, inside_transaction=true) }}
    {% do persist_docs(table, model) %}
    {% if versions %}
        {% do run_query("comment on table " ~ table ~ " is '" ~ definition ~ "'") %}
    {% endif %}
    {{ adapter.commit() }}
    {{ run_hooks(post_hooks, inside_transaction=false) }}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}


{#
    A condition that keeps every row, and that a patch narrows to the changed keys. By key column, give a relation of
    that column and `version`, which must change whenever anything does that the key's rows are made from.
#}
{% macro is_redone() -%}
    {%- set versions = {} %}
    {%- for key, relation in kwargs.items() %}
        {%- do versions.update({key: relation | string}) %}
    {%- endfor -%}
    true /* redone by {{ tojson(versions) }} */
{%- endmacro %}


{# A hash of the query that made the table. It is the table's comment, so it goes if anything else replaces that. #}
{% macro definition_of(table) %}
    {% set found = run_query(
        'select comment from duckdb_tables() where database_name = ' ~ sellthrough.text_literal(table.database)
        ~ ' and schema_name = ' ~ sellthrough.text_literal(table.schema)
        ~ ' and table_name = ' ~ sellthrough.text_literal(table.identifier)
    ) %}
    {{ return(found.rows[0][0] if found.rows else none) }}
{% endmacro %}


{# Store today's versions. Returns a condition on the changed keys, or none if it is better to start afresh. #}
{% macro note_versions(table, versions, can_patch) %}
    {% set conditions, changed_shares = [], [] %}
    {% for key, relation in versions.items() %}
        {% set stored = table.incorporate(path={'identifier': table.identifier ~ '__by_' ~ key}) %}
        {% set before = stored if can_patch and load_cached_relation(stored) else '(from ' ~ relation ~ ' limit 0)' %}
        {% call statement('versions', fetch_result=true) %}
            create or replace table {{ stored }} as
            select {{ key }}, now.version, now.version is distinct from before.version as is_changed
            from {{ relation }} as now
            full join (from {{ before }} where version is not null) as before using ({{ key }});
            select coalesce(avg(cast(is_changed as integer)), 1) from {{ stored }}
        {% endcall %}
        {% do changed_shares.append(load_result('versions').table.rows[0][0]) %}
        {% do conditions.append(key ~ ' in (select ' ~ key ~ ' from ' ~ stored ~ ' where is_changed)') %}
    {% endfor %}
    {{ return(conditions | join(' or ') if changed_shares | sum < 0.5 else none) }}
{% endmacro %}
