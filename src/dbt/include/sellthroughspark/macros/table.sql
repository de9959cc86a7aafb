{#
    dbt-spark drops a table before it builds the new one, unless it is in Delta or Iceberg. Here the old one stays until
    the new one is whole, so a model can read its last result and a killed build leaves that readable.
#}
{% materialization table, adapter='sellthroughspark', supported_languages=['sql', 'python'] %}
    {% set old = adapter.get_relation(database=database, schema=schema, identifier=model['alias']) %}
    {% set final = api.Relation.create(schema=schema, identifier=model['alias'], type='table') %}
    {% set is_replaced_whole = old and old.is_table and config.get('file_format') in ['delta', 'iceberg'] %}
    {% set draft = make_intermediate_relation(final) if old and not is_replaced_whole else final %}

    {{ run_hooks(pre_hooks) }}
    {% if not is_replaced_whole %}
        {% do adapter.clear_place(draft) %}
    {% endif %}
    {% call statement('main', language=model['language']) %}
{{ create_table_as(false, draft, compiled_code, model['language']) }}
    {% endcall %}
    {% if draft != final %}
        {% do adapter.drop_relation(old) %}
        {% do adapter.clear_place(final) %}
        {% do adapter.rename_relation(draft, final) %}
    {% endif %}

    {% do apply_grants(final, config.get('grants'), should_revoke(old, full_refresh_mode=true)) %}
    {% do persist_docs(final, model) %}
    {% do persist_constraints(final, model) %}
    {{ run_hooks(post_hooks) }}
    {{ return({'relations': [final]}) }}
{% endmaterialization %}
