import type { ModuleRule } from '../module-rule';
import { API_CATCH_ALL_MODULE } from './rules/api-catch-all-module';
import { API_MISSING_PARENT_SURFACE_EXPORT } from './rules/api-missing-parent-surface-export';
import { API_ORGANIZATIONAL_SUBMODULE_FLATTEN } from './rules/api-organizational-submodule-flatten';
import { API_REDUNDANT_CATEGORY_SUFFIX } from './rules/api-redundant-category-suffix';
import { API_REDUNDANT_LEAF_CONTEXT } from './rules/api-redundant-leaf-context';
import { API_REPEATED_MODULE_SEGMENT } from './rules/api-repeated-module-segment';
import { API_WEAK_MODULE_GENERIC_LEAF } from './rules/api-weak-module-generic-leaf';
import { NAMESPACE_FLAT_PUB_USE } from './rules/namespace-flat-pub-use';
import { NAMESPACE_FLAT_PUB_USE_PRESERVE_MODULE } from './rules/namespace-flat-pub-use-preserve-module';
import { NAMESPACE_FLAT_PUB_USE_REDUNDANT_LEAF_CONTEXT } from './rules/namespace-flat-pub-use-redundant-leaf-context';
import { NAMESPACE_FLAT_USE } from './rules/namespace-flat-use';
import { NAMESPACE_FLAT_USE_PRESERVE_MODULE } from './rules/namespace-flat-use-preserve-module';
import { NAMESPACE_FLAT_USE_REDUNDANT_LEAF_CONTEXT } from './rules/namespace-flat-use-redundant-leaf-context';
import { NAMESPACE_PARENT_SURFACE } from './rules/namespace-parent-surface';
import { NAMESPACE_REDUNDANT_QUALIFIED_GENERIC } from './rules/namespace-redundant-qualified-generic';

export const NAMING_RULES: readonly ModuleRule[] = [
  NAMESPACE_PARENT_SURFACE,
  NAMESPACE_FLAT_USE_REDUNDANT_LEAF_CONTEXT,
  NAMESPACE_FLAT_USE,
  NAMESPACE_FLAT_USE_PRESERVE_MODULE,
  NAMESPACE_FLAT_PUB_USE_REDUNDANT_LEAF_CONTEXT,
  NAMESPACE_FLAT_PUB_USE,
  NAMESPACE_FLAT_PUB_USE_PRESERVE_MODULE,
  NAMESPACE_REDUNDANT_QUALIFIED_GENERIC,
  API_WEAK_MODULE_GENERIC_LEAF,
  API_REDUNDANT_CATEGORY_SUFFIX,
  API_REDUNDANT_LEAF_CONTEXT,
  API_CATCH_ALL_MODULE,
  API_REPEATED_MODULE_SEGMENT,
  API_MISSING_PARENT_SURFACE_EXPORT,
  API_ORGANIZATIONAL_SUBMODULE_FLATTEN,
];
